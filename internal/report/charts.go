package report

import (
	"bytes"
	"html/template"
	"image/color"
	"math"
	"strconv"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/pithgraph/pith/schemas"
)

var blue = color.RGBA{24, 76, 120, 255}

// shrinking charts the edges left after each pass.
func shrinking(r *schemas.Result) (template.URL, error) {
	if len(r.Passes) == 0 {
		return "", nil
	}
	points := plotter.XYs{{X: 0, Y: float64(max(r.Input.Rows, 1))}}
	for i, pass := range r.Passes {
		points = append(points, plotter.XY{X: float64(i + 1), Y: float64(max(pass.Edges, 1))})
	}
	p := newChart("pass", "edges left")
	p.X.Tick.Marker = plot.TickerFunc(func(_, last float64) (ticks []plot.Tick) {
		for pass := 0; pass <= int(last); pass += int(last)/12 + 1 {
			ticks = append(ticks, plot.Tick{Value: float64(pass), Label: strconv.Itoa(pass)})
		}
		return ticks
	})
	err := addLine(p, "", points, blue)
	logarithmic(&p.Y)
	return render(p, err)
}

// profile charts each core's number and density against its size, as Andersen and Chellapilla's Figure 2 does.
func profile(cores *schemas.Cores) (template.URL, error) {
	if cores == nil || len(cores.Profile) == 0 {
		return "", nil
	}
	var numbers, densities plotter.XYs
	for i := 0; i < len(cores.Profile); i += 1 + (len(cores.Profile)-1-i)/500 {
		core := cores.Profile[i]
		size := float64(max(core.Vertices, 1))
		numbers, densities = append(numbers, plotter.XY{X: size, Y: core.CoreNumber}), append(densities, plotter.XY{X: size, Y: core.Density})
	}
	p := newChart("vertices in the core", "")
	err := addLine(p, "core number", numbers, blue)
	if err == nil {
		err = addLine(p, "density", densities, color.RGBA{200, 100, 20, 255})
	}
	p.Y.Min = 0
	logarithmic(&p.X)
	return render(p, err)
}

func newChart(x, y string) *plot.Plot {
	p := plot.New()
	p.X.Label.Text = x
	p.Y.Label.Text = y
	p.Legend.Top = true
	for _, f := range []*font.Font{&p.X.Label.TextStyle.Font, &p.Y.Label.TextStyle.Font, &p.X.Tick.Label.Font, &p.Y.Tick.Label.Font, &p.Legend.TextStyle.Font} {
		f.Variant, f.Size = "Sans", 10
	}
	grid := plotter.NewGrid()
	grid.Horizontal.Color, grid.Vertical.Color = color.Gray{Y: 225}, nil
	p.Add(grid)
	return p
}

func logarithmic(axis *plot.Axis) {
	axis.Scale = plot.LogScale{}
	axis.Min, axis.Max = math.Pow(10, math.Floor(math.Log10(axis.Min))), math.Pow(10, math.Floor(math.Log10(axis.Max))+1)
	axis.Tick.Marker = plot.TickerFunc(func(low, high float64) (ticks []plot.Tick) {
		for value := low; value <= high; value *= 10 {
			ticks = append(ticks, plot.Tick{Value: value, Label: humanize.Comma(int64(value))})
		}
		return ticks
	})
}

func addLine(p *plot.Plot, name string, points plotter.XYs, ink color.Color) error {
	line, marks, err := plotter.NewLinePoints(points)
	if err != nil {
		return err
	}
	line.Color = ink
	line.Width = 1.5
	marks.Color = ink
	marks.Shape = draw.CircleGlyph{}
	marks.Radius = 2.5
	p.Add(line)
	if len(points) <= 100 {
		p.Add(marks)
	}
	if name != "" {
		p.Legend.Add(name, line)
	}
	return nil
}

func render(p *plot.Plot, err error) (template.URL, error) {
	if err != nil {
		return "", err
	}
	canvas := vgsvg.New(420, 220)
	p.Draw(draw.Crop(draw.New(canvas), 0, -8, 0, -4))
	var svg bytes.Buffer
	_, err = canvas.WriteTo(&svg)
	return dataURL("image/svg+xml", svg.Bytes()), err
}
