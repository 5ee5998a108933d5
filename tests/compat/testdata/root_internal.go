package main

import "github.com/kitevote/kite/internal/kited"

var root = kited.Root
