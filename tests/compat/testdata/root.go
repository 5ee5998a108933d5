package main

import "github.com/kitevote/kite/cmd/commands"

var root = commands.Root
