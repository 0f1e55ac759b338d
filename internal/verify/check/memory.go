package check

import (
	"context"

	"github.com/pithgraph/pith/inmemory/graph"
)

// Pages holds records in memory, in runs of about a mebibyte.
type Pages struct {
	Runs           [][]byte
	Records, Bytes int64
}

// Add copies a record.
func (p *Pages) Add(record []byte) {
	const smallest, largest = 1 << 10, 1 << 20
	last := len(p.Runs) - 1
	if last < 0 || len(p.Runs[last])+len(record) > cap(p.Runs[last]) {
		p.Runs = append(p.Runs, make([]byte, 0, min(smallest+p.Bytes, largest)))
		last++
	}
	p.Runs[last] = append(p.Runs[last], record...)
	p.Records++
	p.Bytes += int64(len(record))
}

// Outbox returns an outbox for one partition, which adds to the pages.
func (p *Pages) Outbox() *Outbox {
	return &Outbox{Partitions: 1, Put: func(_ int, record []byte) { p.Add(record) }}
}

// InMemory takes all the steps on one partition, where peeling ends in one round. It lets go of the runs as it reads.
func InMemory(ctx context.Context, q Question, runs [][]byte) (Findings, error) {
	var found Findings
	read := func(visit func([]byte)) error {
		for i := 0; i < len(runs) && ctx.Err() == nil; i++ {
			visit(runs[i])
			runs[i] = nil
		}
		return ctx.Err()
	}
	steps := q.Steps(1)
	for number := range steps {
		var sent Pages
		more, err := Step{Question: q, Number: number, Last: number == steps-1, Read: read, Out: sent.Outbox()}.Run()
		if err != nil {
			return found, err
		}
		found.Add(more)
		runs = sent.Runs
	}
	// Another round would peel nothing, so the proof is decided.
	found.Peeling.Peeled = 0
	return found, nil
}

// EachRow visits the rows of a list.
func EachRow(l *graph.List, visit func(e graph.Edge, weight int64)) {
	for _, block := range l.Blocks {
		for i, e := range block.Edges {
			weight := int64(1)
			if block.Weights != nil {
				weight = block.Weights[i]
			}
			visit(e, weight)
		}
	}
}
