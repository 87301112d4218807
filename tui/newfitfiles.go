package tui

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	tea "github.com/charmbracelet/bubbletea"

	"ghatfit/runs/example"
	"ghatfit/runs/maps"
	"ghatfit/runs/text"
	"ghatfit/tui/chart"
)

// fileKind is what a field's list offers.
type fileKind struct {
	title   string
	endings []string
	needed  bool    // the list opens by itself while the field is empty
	other   fileRow // the one choice that is no file
}

var (
	dataFiles = fileKind{
		title: "data files", endings: []string{".csv", ".tsv", ".txt", ".xlsx", ".ods"}, needed: true,
		other: fileRow{name: example.Word, path: example.Word, note: "four simulated areas"},
	}
	mapFiles = fileKind{
		title: "maps", endings: maps.Extensions,
		other: fileRow{name: example.Word, path: example.Word, note: "a simulated zone"},
	}
	settingsFiles = fileKind{
		title: "settings files", endings: []string{".toml"}, other: fileRow{name: "none", note: "the preset alone"},
	}
)

// fileRow is a choice in the list.
type fileRow struct {
	name, note string
	path       string // what it puts in the field
	isFolder   bool
}

// filePicker is the list under a field that names no file yet. What is typed narrows it.
type filePicker struct {
	open    bool
	place   filePlace
	typed   string // after the folder
	before  string // the field's path when the list was asked for, which esc brings back
	asked   bool
	rows    []fileRow
	cursor  int
	listing computed[filePlace, folderListing]
}

type filePlace struct {
	folder string // as typed: empty, or ending in a slash
	kind   *fileKind
}

// follow opens the list, moves it or closes it, to suit the field that has the cursor.
func (p *filePicker) follow(f *formField) {
	path := f.entered()
	p.cursor = 0
	switch {
	case f.files == nil:
		p.open = false
	case path == "":
		p.open = f.files.needed || p.asked
	default:
		p.open = path != f.files.other.path && path != example.RecordsWord && !namesFile(path)
	}
	p.asked = p.asked && p.open
	if p.open {
		p.place.kind = f.files
		p.place.folder, p.typed = filepath.Split(path)
	}
}

// refresh lists the folder in the background.
func (v *newFitView) refresh() tea.Cmd {
	if !v.picker.open {
		return nil
	}
	place := v.picker.place
	return v.picker.listing.want(context.Background(), place, func(context.Context) (*folderListing, error) {
		return listFolder(place.folder, place.kind.endings)
	})
}

// listed returns the folder's listing, or nil until it has come.
func (p *filePicker) listed() *folderListing {
	if p.listing.answers != p.place {
		return nil
	}
	return p.listing.answer
}

// narrow works out the rows: the names that start as typed, and then those that hold it elsewhere.
func (p *filePicker) narrow(l *folderListing) {
	folder, typed := p.place.folder, text.Fold(p.typed)
	var starting, holding, folders []fileRow
	for _, e := range cmp.Or(l, &folderListing{}).entries {
		switch hidden := e.name[0] == '.' && !strings.HasPrefix(p.typed, "."); {
		case hidden || !strings.Contains(e.folded, typed):
		case !strings.HasPrefix(e.folded, typed):
			holding = append(holding, rowOf(folder, e))
		case e.isFolder:
			folders = append(folders, rowOf(folder, e))
		default:
			starting = append(starting, rowOf(folder, e))
		}
	}
	if other := p.place.kind.other; folder == "" && strings.HasPrefix(other.name, typed) {
		starting = append(starting, other)
	}
	p.rows = slices.Concat(starting, folders, holding)
	if p.typed == "" && folder != "/" {
		p.rows = append(p.rows, fileRow{name: "../", note: "the folder above", path: parentOf(folder), isFolder: true})
	}
	p.cursor = within(p.cursor, len(p.rows))
}

func rowOf(folder string, e folderEntry) fileRow {
	if folder == "" && e.name == "~" {
		folder = "./"
	}
	if e.isFolder {
		return fileRow{name: e.name + "/", path: folder + e.name + "/", isFolder: true}
	}
	return fileRow{name: e.name, path: folder + e.name, note: fileSize(e.size)}
}

func fileSize(bytes int64) string {
	if bytes >= 1e6 {
		return fmt.Sprintf("%.1f MB", float64(bytes)/1e6)
	}
	return fmt.Sprintf("%d kB", (bytes+999)/1000)
}

// browse opens the list on the folder of the field's file.
func (v *newFitView) browse() tea.Cmd {
	path := v.focused().entered()
	v.picker.asked, v.picker.before = true, path
	v.picker.listing.asked = filePlace{} // list it afresh
	folder, _ := filepath.Split(path)
	return v.enterPath(folder)
}

func (v *newFitView) enterPath(path string) tea.Cmd {
	v.focused().setPath(path)
	v.picker.follow(v.focused())
	return v.changed()
}

func (v *newFitView) pickFile() tea.Cmd {
	p := &v.picker
	l := p.listed()
	if l == nil { // the key has overtaken the listing; a folder that cannot be listed offers only the way back
		l, _ = listFolder(p.place.folder, p.place.kind.endings)
	}
	p.narrow(l)
	if len(p.rows) == 0 {
		return nil
	}
	row := p.rows[p.cursor]
	if !row.isFolder {
		p.asked = false
	} else if !p.asked && !p.place.kind.needed {
		p.asked, p.before = true, ""
	}
	return v.enterPath(row.path)
}

func (v *newFitView) pickerBindings() []binding {
	p := &v.picker
	steps := map[string]int{"up": -1, "down": 1, "pgup": -10, "pgdown": 10}
	keys := []binding{
		mover("↑↓", "file", "pick a file; typing narrows the list", &p.cursor, len(p.rows), steps),
		run("enter", "pick", "take the file, or go into the folder", v.pickFile).or("tab"),
	}
	if p.typed == "" {
		up := run("left", "folder above", "go up", func() tea.Cmd { return v.enterPath(parentOf(p.place.folder)) })
		up.shown = "←"
		keys = append(keys, up)
	}
	leave := send("esc", "cancel", "close the form", formClosed{})
	if p.asked || !p.place.kind.needed {
		leave = run("esc", "close", "close the list", v.closePicker)
	}
	return append(keys, v.pageBinding(), leave)
}

func (v *newFitView) closePicker() tea.Cmd {
	path := ""
	if v.picker.asked {
		path = v.picker.before
	}
	v.picker.asked = false
	return v.enterPath(path)
}

func (p *filePicker) draw(pane chart.Pane) {
	title := p.place.kind.title + " in " + cmp.Or(p.place.folder, "this folder")
	inside := pane.Box(title)
	if len(p.rows) > inside.H {
		pane.Legend(title, chart.Label{Text: fmt.Sprintf("%d of %d", p.cursor+1, len(p.rows)), Ink: chart.Faint})
	}
	if remark := p.remark(); remark.Text != "" {
		lines := wrapLabels(inside.Padded(), remark.Ink, remark.Text)
		var above chart.Pane
		above, inside = inside.Top(min(len(lines), inside.H-min(len(p.rows), 1)))
		drawLines(above.Padded(), lines)
	}
	first := scroll(p.cursor, len(p.rows), inside.H)
	for y, row := range p.rows[first:min(first+inside.H, len(p.rows))] {
		end := inside.TextBefore(min(inside.W-1, 74), y, chart.Faint, row.note)
		name := inside.Sub(0, y, end-1, 1)
		drawItem(name, 0, row.name, first+y == p.cursor)
		if row.isFolder && first+y != p.cursor {
			name.Text(1, 0, chart.Blue, row.name)
		}
	}
}

// remark says why the list may lack what one looks for.
func (p *filePicker) remark() chart.Label {
	switch l := p.listed(); {
	case l == nil && p.listing.problem != "":
		return chart.Label{Text: p.listing.problem, Ink: chart.Red}
	case l == nil:
		return chart.Label{}
	case l.partial:
		return chart.Label{Text: "Too many to list them all; any can be typed in full.", Ink: chart.Yellow}
	case len(p.rows) == 0:
		return chart.Label{Ink: chart.Faint, Text: "No name has " + text.Quote(p.typed) + ". The list holds " +
			strings.Join(p.place.kind.endings, " ") + "; any other can be typed in full."}
	}
	return chart.Label{}
}
