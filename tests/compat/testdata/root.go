package kited

// Root lets the probe reach the commands. The test lays this file over internal/kited.
var Root = newRoot
