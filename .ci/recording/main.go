// Recording makes the README's animation: it runs the real program on an emulated terminal, and types.
//
//	go build -o /tmp/ghatfit ./cmd/ghatfit
//	go run ./.ci/recording /tmp/ghatfit docs/monitor.gif
//
// It needs the font DejaVu Sans Mono, and a quiet machine, since the recording is in real time.
package main

import (
	"errors"
	"flag"
	"image/gif"
	"io"
	"log"
	"os"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/charmbracelet/x/vt"
	"github.com/creack/pty"
)

const (
	columns, rows = 110, 34
	frameTime     = 300 * time.Millisecond
)

// scene types some keys, and then lasts until the screen shows a text, if it names one, and so much longer.
type scene struct {
	keys, until string
	linger      time.Duration
}

var scenes = []scene{
	{"", "3 converged", time.Second},
	{"2", "", 2 * time.Second},
	{"v", "", 2 * time.Second},
	{"1", "4 converged", time.Second},
	{"3", "", 2 * time.Second},
	{"4", "", 7 * time.Second},
	{"5", "", 3 * time.Second},
	{"6", "by 2030", 3 * time.Second},
}

// terminal is an emulator that one goroutine writes to and another looks at.
type terminal struct {
	sync.Mutex
	*vt.Emulator
}

func (t *terminal) Write(p []byte) (int, error) {
	t.Lock()
	defer t.Unlock()
	return t.Emulator.Write(p)
}

func main() {
	fonts := flag.String("fonts", "/usr/share/fonts/truetype/dejavu", "the `DIR` that holds DejaVuSansMono.ttf")
	flag.Parse()
	if flag.NArg() != 2 {
		log.Fatal("usage: recording [-fonts DIR] PROGRAM FILE.gif")
	}
	if err := record(flag.Arg(0), flag.Arg(1), *fonts); err != nil {
		log.Fatal(err)
	}
}

func record(program, out, fonts string) error {
	film, err := newFilm(fonts)
	if err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "recording")
	if err != nil {
		return err
	}
	defer func() { _ = os.RemoveAll(dir) }()
	cmd := exec.Command(program, "fit", "example", "--threads", "2")
	cmd.Dir = dir
	cmd.Env = []string{"TERM=xterm-256color", "LANG=C.UTF-8"}
	keyboard, err := pty.StartWithSize(cmd, &pty.Winsize{Cols: columns, Rows: rows})
	if err != nil {
		return err
	}
	defer func() { _, _ = cmd.Process.Kill(), cmd.Wait() }()
	screen := &terminal{Emulator: vt.NewEmulator(columns, rows)}
	go func() { _, _ = io.Copy(io.Discard, screen.Emulator) }()
	go func() { _, _ = io.Copy(screen, keyboard) }()
	for _, s := range scenes {
		if _, err := keyboard.WriteString(s.keys); err != nil {
			return err
		}
		if err := s.shoot(screen, film); err != nil {
			return err
		}
	}
	file, err := os.Create(out)
	if err != nil {
		return err
	}
	return errors.Join(gif.EncodeAll(file, &film.GIF), file.Close())
}

func (s scene) shoot(screen *terminal, film *film) error {
	const patience = 2 * time.Minute
	end, reached := time.Now().Add(patience), false
	for now := range time.Tick(frameTime) {
		screen.Lock()
		film.add(screen.Emulator)
		shown := screen.String()
		screen.Unlock()
		if !reached && strings.Contains(shown, s.until) {
			end, reached = now.Add(s.linger), true
		}
		if now.After(end) {
			break
		}
	}
	if !reached {
		return errors.New("the screen never showed " + s.until)
	}
	return nil
}
