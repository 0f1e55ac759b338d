package passes

import (
	"slices"
	"sync"
	"time"

	"github.com/pithgraph/pith/internal/input"
	"github.com/pithgraph/pith/internal/parallel"
	"github.com/pithgraph/pith/internal/solve/local"
)

// Survey asks the count pass to look at the rows as they go by. It finds the best groups within each window of
// consecutive rows, and picks a probe: evenly spaced rows, on which the driver can try a filter.
type Survey struct {
	Wish local.Wish `json:"Wish"`
	// Rows estimates the rows of all splits.
	Rows int64 `json:"Rows"`
	// Until, if set, is when a task that has found a group stops looking for more.
	Until time.Time `json:"Until,omitzero"`
}

// scanAndSurvey reads a task's share of the splits, with the plan's Survey if it has one. It first decodes the files
// that can't be split, so that all its threads can count them, and all tasks can share them in later passes.
func (w *worker) scanAndSurvey(task int, visit func(thread int, b *input.Batch) error) (Report, error) {
	if err := w.loadSplits(); err != nil {
		return Report{}, err
	}
	if w.Survey == nil {
		report := Report{From: task}
		pieces, err := w.decode(share(w.Splits, task, w.Tasks), &report)
		if err != nil {
			return report, err
		}
		tally, err := w.scanSplits(slices.Concat(pieces...), visit)
		report.Tally = &tally
		return report, err
	}
	s := &surveyor{w: w, ranking: local.Ranking{Wish: w.Survey.Wish}, report: Report{From: task, Tally: new(input.Tally)}}
	runs, err := s.decodeRuns(s.runs(task))
	if err != nil {
		return s.report, err
	}
	windows := make([]local.Window, w.Threads)
	err = parallel.Each(w.ctx, w.Threads, len(runs), func(thread, i int) error {
		return s.scanRun(runs[i], &windows[thread], func(b *input.Batch) error { return visit(thread, b) })
	})
	w.count("rows_read", s.report.Tally.Rows)
	s.report.Groups = s.ranking.Groups
	return s.report, err
}

// surveyor is the state of a Survey in one task.
type surveyor struct {
	w       *worker
	mu      sync.Mutex
	ranking local.Ranking
	report  Report
}

// windowRows is enough for a large link farm, if a quarter of the memory allows.
func (s *surveyor) windowRows() int {
	return int(min(1<<20, s.w.Memory/4/int64(s.w.Threads)/local.RowBytes))
}

// runs returns a task's share of the splits, in runs of consecutive ones that fill a window. The runs don't depend
// on the number of tasks, so neither do the groups.
func (s *surveyor) runs(task int) [][]input.Split {
	const leastRuns = 4
	splits := s.w.Splits
	splitRows := s.w.Survey.Rows/int64(max(len(splits), 1)) + 1
	length := min(int((int64(s.windowRows())+splitRows/2)/splitRows), len(splits)/leastRuns)
	return share(slices.Collect(slices.Chunk(splits, max(length, 1))), task, s.w.Tasks)
}

// decodeRuns puts copies in the place of the files that can't be split, and cuts a run wherever they fill a window.
func (s *surveyor) decodeRuns(runs [][]input.Split) ([][]input.Split, error) {
	pieces, err := s.w.decode(slices.Concat(runs...), &s.report)
	if err != nil {
		return nil, err
	}
	var decoded [][]input.Split
	for _, run := range runs {
		decoded = append(decoded, s.cutRun(slices.Concat(pieces[:len(run)]...))...)
		pieces = pieces[len(run):]
	}
	return decoded, nil
}

func (s *surveyor) cutRun(run []input.Split) [][]input.Split {
	var runs [][]input.Split
	first := 0
	rows := int64(0)
	for i := range run {
		rows += run[i].DecodedRows()
		if rows > int64(s.windowRows()) && i > first {
			runs = append(runs, run[first:i])
			first = i
			rows = run[i].DecodedRows()
		}
	}
	return append(runs, run[first:])
}

func (s *surveyor) scanRun(run []input.Split, window *local.Window, visit func(*input.Batch) error) error {
	w := s.w
	probe := newProber(w.Survey.Rows)
	tally, err := input.Scan(w.ctx, w.store, run, w.Settings, 1, func(_ int, b *input.Batch) error {
		probe.add(b)
		if window.Len()+b.Len() > s.windowRows() {
			s.search(window)
		}
		window.Add(b.Keys, b.Weights, s.windowRows())
		return visit(b)
	})
	if err != nil {
		return err
	}
	s.search(window)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.report.Tally.Add(tally)
	s.report.Probe = append(s.report.Probe, probe.rows...)
	return nil
}

// search empties a window into the ranking.
func (s *surveyor) search(window *local.Window) {
	s.mu.Lock()
	least := s.ranking.Least()
	isLate := len(s.ranking.Groups) > 0 && !s.w.Survey.Until.IsZero() && time.Now().After(s.w.Survey.Until)
	s.mu.Unlock()
	if isLate {
		window.Truncate(0)
		return
	}
	found := local.Ranking{Wish: s.ranking.Wish}
	window.Search(s.w.ctx, s.w.Sketch.Directed, s.w.Sum, least, &found)
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ranking.Add(found.Groups...)
}
