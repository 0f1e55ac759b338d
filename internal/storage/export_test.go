package storage

import (
	"maps"
	"slices"
	"time"
)

// NewPacedStore returns a store whose leases have the given timing.
func NewPacedStore(heartbeat, timeout, term, grace time.Duration) *Store {
	return &Store{timing: leaseTiming{heartbeat, timeout, term, grace}}
}

// Schemes lists the kinds of store.
func Schemes() []string { return slices.Sorted(maps.Keys(kinds())) }
