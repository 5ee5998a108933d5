package kited

// Root lets the probe reach the commands. The test lays this file over internal/kited, in the first two releases.
var Root = newRoot
