package graphfile

// Cytoscape's simple interaction format: "source relation target...", or a vertex alone.

import "bytes"

func readSIF(s *scanner, o Options) error {
	if err := o.checkNoWeight("SIF"); err != nil {
		return err
	}
	var cells [][]byte
	hasTabs := false
	isFirst := true
	for line := s.nextRow(); line != nil; line = s.nextRow() {
		cells = splitSIF(cells[:0], line)
		// Among lines with tabs, one without is a vertex alone whose name may have spaces.
		lineHasTabs := bytes.IndexByte(line, '\t') >= 0
		hasTabs = hasTabs || lineHasTabs
		isLoneName := hasTabs && !lineHasTabs && len(cells) == 2
		isHeader := isFirst && isSIFHeader(asStrings(cells))
		isFirst = false
		if isHeader && len(cells) > 3 {
			return s.damage("this is a table with more columns than SIF has (use --format text --source 1 --target 3)")
		}
		if isHeader || isLoneName {
			continue
		}
		if err := emitInteractions(s, cells); err != nil {
			return err
		}
	}
	return nil
}

func splitSIF(cells [][]byte, line []byte) [][]byte {
	separators := " "
	if bytes.IndexByte(bytes.TrimSpace(line), '\t') >= 0 {
		separators = "\t"
	}
	return splitCells(cells, bytes.TrimRight(line, " \t"), separators, true)
}

func isSIFHeader(cells []string) bool {
	return len(cells) >= 3 &&
		isAnyOf(cells[0], "source", "from", "node1", "gene1", "protein1", "participant_a") &&
		isAnyOf(cells[2], "target", "to", "node2", "gene2", "protein2", "participant_b")
}

func emitInteractions(s *scanner, cells [][]byte) error {
	if len(cells) < 2 {
		return nil
	}
	if len(cells) == 2 || len(cells[0]) == 0 {
		return s.badEntry("expected a source, a relation and a target")
	}
	for _, target := range cells[2:] {
		if len(target) == 0 {
			continue
		}
		if err := s.emit(cells[0], target, nil, false); err != nil {
			return err
		}
	}
	return nil
}
