package gather

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"time"

	"ghatfit/core/geo"
	"ghatfit/core/testkit"
	"ghatfit/runs/maps"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
)

// A generated country has as many zones, and about as many points, as the health zones of the DRC.
const (
	columns, rows = 37, 14
	pointsPerSide = 280
)

// bent maps the grid of zones onto the earth, with wandering borders.
func bent(x, y float64) geo.Point {
	for _, length := range []float64{3, 0.7, 0.13, 0.03} {
		x += 0.1 * length * math.Sin(2*math.Pi*y/length)
		y += 0.1 * length * math.Sin(2*math.Pi*x/length)
	}
	return geo.Point{Lon: 12 + x/2, Lat: -13 + y}
}

func country() []byte {
	var regions []maps.Region
	for i := range columns * rows {
		x, y := float64(i%columns), float64(i/columns)
		var ring geo.Ring
		for _, step := range [][2]float64{{1, 0}, {0, 1}, {-1, 0}, {0, -1}} {
			for n := range pointsPerSide {
				along := float64(n) / pointsPerSide
				p := bent(x+along*step[0], y+along*step[1])
				ring = append(ring, geo.Point{Lon: math.Round(p.Lon*1e5) / 1e5, Lat: math.Round(p.Lat*1e5) / 1e5})
			}
			x += step[0]
			y += step[1]
		}
		regions = append(regions, maps.Region{Place: maps.Place{Name: fmt.Sprint("Zone ", i)},
			Shape: geo.Shape{{ring}}})
	}
	return (&maps.Map{Regions: regions}).Encode()
}

func processorTime(b *testing.B, do func()) float64 {
	used := func() time.Duration {
		runtime.GC()
		var usage syscall.Rusage
		testkit.Must(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
		return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
	}
	start := used()
	do()
	return (used() - start).Seconds()
}

// BenchmarkMillionRecords compares the whole of gathering, with the reading of the map, against the reading of the
// records alone. The target is a ratio of at most 2.
func BenchmarkMillionRecords(b *testing.B) {
	const records = 1_000_000
	rng := rand.New(rand.NewPCG(1, 1))
	var content strings.Builder
	content.WriteString("date,latitude,longitude,source,screened,cases\n")
	for range records {
		p := bent(0.1+(columns-0.2)*rng.Float64(), 0.1+(rows-0.2)*rng.Float64())
		fmt.Fprintf(&content, "%d-%02d-%02d,%.6f,%.6f,active,%d,%d\n", 2000+rng.IntN(21), 1+rng.IntN(12),
			1+rng.IntN(28),
			p.Lat, p.Lon, 20+rng.IntN(300), rng.IntN(12)/10)
	}
	path, mapPath := write(b, "records.csv", content.String()), write(b, "country.geojson", string(country()))
	var reading, whole float64
	for b.Loop() {
		reading += processorTime(b, func() {
			file, err := text.ReadFile(path)
			testkit.Must(b, err)
			_, err = table.ReadLocated([]text.File{file}, table.LocatedOptions{})
			testkit.Must(b, err)
		})
		whole += processorTime(b, func() {
			m, err := maps.Read(mapPath, maps.Fields{})
			testkit.Must(b, err)
			result, err := Gather(m, Request{Records: []string{path}})
			testkit.Must(b, err)
			if result.Account.ByCoordinates.Records != records || len(result.File().Data) == 0 {
				b.Fatalf("the account is %+v", result.Account)
			}
		})
	}
	b.ReportMetric(reading/float64(b.N), "reading-s")
	b.ReportMetric(whole/float64(b.N), "gathering-s")
	b.ReportMetric(whole/reading, "ratio")
}
