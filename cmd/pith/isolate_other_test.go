//go:build !linux

package main

func runIsolated() (code int, ran bool) { return 0, false }

func raiseLoopback() {}
