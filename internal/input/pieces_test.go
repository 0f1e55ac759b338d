package input

import (
	"testing"
)

func TestPiecesAreEnoughAndBounded(t *testing.T) {
	for _, blocks := range []int64{10, 11, 500, 100000} {
		cutter := pieceCutter{wanted: 10, pieceRows: BatchSize, pieces: []decodedSplit{{}}}
		for range blocks {
			cutter.add(BatchSize, 7)
		}
		end := int64(0)
		for _, piece := range cutter.pieces {
			if piece.Start != end || piece.Rows > mostPieceRows || piece.Rows*7 != (piece.End-piece.Start)*BatchSize {
				t.Fatalf("%d blocks: %+v follows byte %d", blocks, piece, end)
			}
			end = piece.End
		}
		most := max(20, int(blocks*BatchSize/mostPieceRows)+1)
		if n := len(cutter.pieces); end != 7*blocks || n < 10 || n > most {
			t.Errorf("%d blocks: %d pieces end at byte %d", blocks, n, end)
		}
	}
}
