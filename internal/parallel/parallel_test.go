package parallel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"
	"testing"
)

func TestEveryJobRunsOnceOnAWorkerOfItsOwn(t *testing.T) {
	const workers = 3
	var busy [workers]atomic.Bool
	runs := make([]int, 500)
	do := func(worker, job int) {
		if busy[worker].Swap(true) {
			t.Errorf("worker %d has two jobs", worker)
		}
		runs[job]++
		busy[worker].Store(false)
	}
	For(workers, len(runs), do)
	err := Each(context.Background(), workers, len(runs), func(worker, job int) error {
		do(worker, job)
		return nil
	})
	if err != nil || slices.Min(runs) != 2 || slices.Max(runs) != 2 {
		t.Errorf("got %v, %v", runs, err)
	}
}

func TestEachReturnsTheLowestFailureAndStops(t *testing.T) {
	laterHasFailed := make(chan struct{})
	var started atomic.Int64
	err := Each(context.Background(), 2, 100, func(_, job int) error {
		started.Add(1)
		if job == 0 {
			<-laterHasFailed
		} else {
			defer close(laterHasFailed)
		}
		return fmt.Errorf("job %d", job)
	})
	if fmt.Sprint(err) != "job 0" || started.Load() != 2 {
		t.Errorf("got %v after %d jobs", err, started.Load())
	}
}

func TestEachStartsNothingAfterItsContextEnds(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	cancel()
	if err := Each(ctx, 2, 5, func(int, int) error { return errors.New("ran") }); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}
