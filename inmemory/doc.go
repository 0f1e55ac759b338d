// Package inmemory groups the solvers that work on a graph in memory. They use neither Beam nor files.
//
// Package graph holds the graph. Packages densest, directed, sized, cores and plex each solve one problem.
// Most programs should call package pipelines instead, which reads the input, keeps to a memory budget and
// restores the ids.
package inmemory
