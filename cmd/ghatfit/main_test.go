package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
)

// These tests drive the real program, which is built once unless the environment names one.
var program = os.Getenv("GHATFIT_TEST_PROGRAM")

func TestMain(m *testing.M) {
	if program != "" {
		os.Exit(m.Run())
	}
	dir, err := os.MkdirTemp("", "ghatfit")
	program = filepath.Join(dir, "ghatfit")
	output, buildErr := exec.Command("go", "build", "-o", program, ".").CombinedOutput()
	err = errors.Join(err, buildErr, os.Chmod(dir, 0o755))
	if err != nil {
		fmt.Println(string(output), err)
		os.Exit(1)
	}
	code := m.Run()
	_ = os.RemoveAll(dir)
	os.Exit(code)
}

// desk is a folder to work in. It holds tiny.csv and tiny.toml, which fit in a fraction of a second.
type desk struct {
	testing.TB
	dir string
}

const (
	header   = "area,year,population,screened,active,passive\n"
	tinyToml = "ess = 50\nparticles = 8\n[priors]\nr = 4\nk1 = 0.9\neta_post = 1e-4\n" +
		"b_gamma_pre = 0.9\nspec = 0.999\nd_change = 2007\n" +
		"eta_amp = 1\ngamma_amp = 1\nd_steep = 1\ndisp_act = 4e-4\ndisp_pass = 3e-5\n"
)

var tiny = []string{"tiny.csv", "--settings", "tiny.toml"}

// slow returns the arguments of a tiny fit that takes some seconds.
func slow(command string, more ...string) []string {
	return slices.Concat([]string{command}, tiny, []string{"--particles", "400", "--ess", "3000", "--threads", "1"},
		more)
}

func newDesk(t testing.TB) desk {
	d := desk{t, t.TempDir()}
	d.write("tiny.csv", header+"A,1998,3000,500,3,2\nA,1999,3000,400,1,1\n")
	d.write("tiny.toml", tinyToml)
	return d
}

func (d desk) write(name, content string) {
	d.Helper()
	testkit.Must(d, os.WriteFile(filepath.Join(d.dir, name), []byte(content), 0o644))
}

func (d desk) read(name string) string {
	d.Helper()
	data, err := os.ReadFile(filepath.Join(d.dir, name))
	testkit.Must(d, err)
	return string(data)
}

func (d desk) command(args ...string) *exec.Cmd {
	cmd := exec.Command(program, args...)
	cmd.Dir = d.dir
	cmd.Env = append(os.Environ(), "LC_ALL=C.UTF-8", "TERM=xterm", "NO_COLOR=")
	return cmd
}

// start runs a command in the background, and kills it if the test ends first.
func (d desk) start(cmd *exec.Cmd) *exec.Cmd {
	d.Helper()
	testkit.Must(d, cmd.Start())
	d.Cleanup(func() { _ = cmd.Process.Kill() })
	return cmd
}

func (d desk) finish(cmd *exec.Cmd, code int) (stdout, stderr string) {
	d.Helper()
	var out, errs bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &errs
	_ = cmd.Run()
	got := cmd.ProcessState.ExitCode()
	if got != code || strings.Contains(errs.String(), "goroutine") ||
		strings.Contains(out.String()+errs.String(), "\x1b") {
		d.Fatalf("%q ended with %d, want %d and no stack or escape code:\n%.2000s%.2000s", cmd.Args[1:], got, code,
			&out, &errs)
	}
	return out.String(), errs.String()
}

func (d desk) run(args ...string) string {
	d.Helper()
	out, _ := d.finish(d.command(args...), exitDone)
	return out
}

func (d desk) fails(code int, want string, args ...string) {
	d.Helper()
	if out, errs := d.finish(d.command(args...), code); !strings.Contains(out+errs, want) {
		d.Errorf("%q said %q, want %q", args, out+errs, want)
	}
}

func decode[T any](d desk, args ...string) (result T) {
	d.Helper()
	testkit.Must(d, json.Unmarshal([]byte(d.run(append(args, "--json")...)), &result))
	return result
}

// await waits for something that must happen. The limit only keeps a failure from hanging.
func (d desk) await(what string, happened func() bool) {
	d.Helper()
	for limit := time.Now().Add(3 * time.Minute); !happened(); time.Sleep(20 * time.Millisecond) {
		if time.Now().After(limit) {
			d.Fatalf("%s never happened", what)
		}
	}
}

func (d desk) awaitState(run string, want state.State) (status state.Status) {
	d.Helper()
	d.await(run+" being "+string(want), func() bool {
		status = state.StatusOf(filepath.Join(d.dir, run))
		return status.State == want && (want != state.Running || status.Iterations > 0)
	})
	return status
}

// sameBytes checks that two fits stored the same chains and draws.
func (d desk) sameBytes(a, b string) {
	d.Helper()
	for _, name := range []string{"/draws.bin", "/chain-1.bin", "/chain-2.bin"} {
		if d.read(a+name) != d.read(b+name) {
			d.Errorf("%s differs from %s", a+name, b+name)
		}
	}
}
