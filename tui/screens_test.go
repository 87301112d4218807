package tui

import (
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/charmbracelet/x/ansi"

	"ghatfit/core/testkit"
	"ghatfit/tui/chart"
)

var update = flag.Bool("update", false, "write the golden frames anew")

// screen is a state of the monitor.
type screen struct {
	keys  string   // that lead to it from the start
	shows []string // patterns that it has at every size
	// brief holds the words that only a small window has.
	brief []string
	// simulated says that its numbers are simulated afresh. The last bit of a logarithm differs between processors.
	simulated bool
}

var frameScreens = map[string]screen{
	"runs": {keys: "space", brief: []string{"parameter"}, shows: []string{
		`3 fits, by name, 1 marked`, `area +state .*R-hat +ESS`, `▸●\* Oum.* converged .* 1\.002 +625`,
		`(?s)paused.*paused.*paused`,
	}},
	"log":    {keys: "L", shows: []string{`╭ Log: Oum`, `no log was kept`}},
	"delete": {keys: "X", shows: []string{`╭ Delete 1 fit\?`, `Oum.* \(converged\)`, `y +delete`}},
	"help": {keys: "2 ?", shows: []string{
		`╭ Help: Chains`, `Healthy chains overlap`, `↑↓ +pick the parameter`,
	}},
	"warnings": {keys: "!", shows: []string{
		`╭ Warnings: Oum`, `- only 4 data points`, `priors`, `From `,
	}},
	"prompt": {keys: "/ xyz", shows: []string{
		`╭ Filter by name or state`, `xyz│`,
	}},
}

func screens() map[string]screen {
	all := map[string]screen{}
	for _, some := range []map[string]screen{
		frameScreens, chainsScreens, parametersScreens, particlesScreens,
		fitScreens, outlookScreens, villagesScreens, newFitScreens, mapScreens,
	} {
		maps.Copy(all, some)
	}
	return all
}

// TestEveryScreen reaches each screen once, since some take seconds to simulate, and then makes all the checks.
func TestEveryScreen(t *testing.T) {
	golden, err := filepath.Abs("testdata")
	testkit.Must(t, err)
	for name, s := range screens() {
		t.Run(name, func(t *testing.T) {
			d := newDriver(t, chart.Look{})
			d.press(s.keys)
			if !s.simulated || runtime.GOARCH == "amd64" {
				checkGoldenFrames(t, d, filepath.Join(golden, name+".txt"))
			}
			checkDrawingChangesNothing(t, d)
			checkNothingIsLostOrOverlaid(t, d, s)
			checkAnyNameIsSafe(t, d)
		})
	}
}

func checkGoldenFrames(t *testing.T, d driver, file string) {
	frames := d.frame + "\n"
	d.resize(140, 40)
	frames += d.frame + "\n"
	if *update {
		testkit.Must(t, os.WriteFile(file, []byte(frames), 0o600))
	}
	want, err := os.ReadFile(file)
	testkit.Must(t, err)
	if frames != string(want) {
		t.Errorf("the frame differs from %s; look at it, and if it is right run with -update:\n%s", file, frames)
	}
}

// sizes returns the extremes, and n sizes that go through every width up to 300 and every height up to 100.
func sizes(n int) [][2]int {
	all := [][2]int{{leastWidth, leastHeight}, {leastWidth, 100}, {300, leastHeight}}
	for i := range n {
		all = append(all, [2]int{i % 301, i * 37 % 101})
	}
	return all
}

// everyLayout is a number of sizes that takes in each width at which a layout changes.
const everyLayout = 161

// lowSizes returns the low windows, in which content is most easily lost, at some usual widths.
func lowSizes() (all [][2]int) {
	for height := leastHeight; height <= 32; height++ {
		all = append(all, [2]int{leastWidth, height}, [2]int{80, height}, [2]int{132, height})
	}
	return all
}

func checkDrawingChangesNothing(t *testing.T, d driver) {
	state := func() string { return fmt.Sprintf("%+v %+v", reflect.ValueOf(d.view()).Elem(), d.dialog) }
	before := state()
	for _, size := range [][2]int{{leastWidth, leastHeight}, {200, 60}} {
		d.width, d.height = size[0], size[1]
		d.render()
	}
	if after := state(); after != before {
		t.Errorf("drawing changed\n%s\ninto\n%s", before, after)
	}
}

func checkNothingIsLostOrOverlaid(t *testing.T, d driver, s screen) {
	vocabulary := map[string]bool{}
	for _, word := range s.brief {
		vocabulary[word] = true
	}
	for _, roomy := range [][2]int{{300, 100}, {109, 100}} { // both layouts of the views that have two
		d.resize(roomy[0], roomy[1])
		for _, word := range words.FindAllString(d.frame, -1) {
			vocabulary[word] = true
		}
	}
	const header = `^ ghatfit  (ghatfit-runs.* 2 paused, 1 converged|Oumé.*  simulated  (converged in|paused) 0:00)\n.1 ?Run.*8 ?Zon`
	patterns := []*regexp.Regexp{regexp.MustCompile(header)}
	for _, pattern := range s.shows {
		patterns = append(patterns, regexp.MustCompile(pattern))
	}
	ending := regexp.MustCompile(`(\? help  q quit|esc (cancel|close))$`)
	for _, size := range slices.Concat(sizes(everyLayout), lowSizes()) {
		if size[0] < leastWidth || size[1] < leastHeight {
			continue
		}
		d.resize(size[0], size[1])
		var faults []string
		for _, pattern := range append(patterns, ending) {
			if !pattern.MatchString(d.frame) {
				faults = append(faults, "lost "+pattern.String())
			}
		}
		if d.dialog == nil { // one is meant to cover the view
			faults = slices.Concat(faults, brokenBoxes(d.frame), garbledWords(d.frame, vocabulary))
		}
		if len(faults) > 0 {
			t.Fatalf("at %dx%d: %s\n%s", d.width, d.height, strings.Join(faults, "; "), d.frame)
		}
	}
}

var (
	words = regexp.MustCompile(`[\pL\d_]+…?`)
	// Numbers, and what only a small window has.
	unlisted = regexp.MustCompile(`^(\d+[ekM]?|\d(Run|Cha|Par|Fit|Out|Vil|Zon|Map)|Params|trans|adapt|sampl|t|a|s|medians)$|…$`)
)

// garbledWords finds text that was drawn over or ran into other text: words that a roomy window does not have.
func garbledWords(frame string, vocabulary map[string]bool) (faults []string) {
	for _, word := range words.FindAllString(frame, -1) {
		if !vocabulary[word] && !unlisted.MatchString(word) {
			faults = append(faults, "garbled "+word)
		}
	}
	return faults
}

// brokenBoxes finds boxes whose sides or corners were drawn over, or cut off.
func brokenBoxes(frame string) (faults []string) {
	var cells [][]rune
	for line := range strings.SplitSeq(frame, "\n") {
		cells = append(cells, []rune(line))
	}
	for y, row := range cells {
		for x, r := range row {
			if r == '╭' && !isWholeBox(cells, x, y) {
				faults = append(faults, fmt.Sprintf("broken box at column %d of row %d", x, y))
			}
		}
	}
	if strings.Count(frame, "╭") != strings.Count(frame, "╯") {
		faults = append(faults, "a box lacks a corner")
	}
	return faults
}

func isWholeBox(cells [][]rune, left, top int) bool {
	right := left + slices.Index(cells[top][left:], '╮')
	if right < left {
		return false
	}
	for _, row := range cells[top+1:] {
		if len(row) <= right {
			return false
		}
		if row[left] != '│' || row[right] != '│' {
			return string(row[left:right+1]) == "╰"+strings.Repeat("─", right-left-1)+"╯"
		}
	}
	return false
}

// checkAnyNameIsSafe also covers colour, ASCII and the windows that are too small.
func checkAnyNameIsSafe(t *testing.T, d driver) {
	d.statuses = slices.Clone(d.statuses)
	d.statuses[0].Area = "Aire très longue 保健区 \x1b]0;x\a" + strings.Repeat("é", 80)
	for i, size := range sizes(testkit.Size(everyLayout, 1000)) {
		d.look = chart.Look{Colour: true, ASCII: i%5 == 0}
		d.resize(size[0], size[1])
		lines := strings.Split(d.frame, "\n")
		for _, line := range lines {
			if ansi.StringWidth(line) > d.width || len(lines) > max(d.height, 1) {
				t.Fatalf("at %dx%d there are %d lines, with %q", d.width, d.height, len(lines), line)
			}
		}
		eightBit := strings.ContainsFunc(d.frame, func(r rune) bool { return r > '~' })
		if strings.Contains(d.frame, "\x1b]") || (d.look.ASCII && eightBit) {
			t.Fatalf("at %dx%d:\n%q", d.width, d.height, d.frame)
		}
		small := d.width < leastWidth || d.height < leastHeight
		if d.width > 30 && d.height > 3 && small != strings.Contains(d.frame, "too small") {
			t.Fatalf("at %dx%d:\n%s", d.width, d.height, d.frame)
		}
	}
}
