package handover

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"syscall"

	"ghatfit/runs/state"
)

// WorkCommand is the command by which ghatfit hands tasks to another process of
// itself, as JSON on standard input. That prints a line once it has queued them.
const WorkCommand = "work"

// Detach starts a process, in a session of its own and with no terminal, that
// carries on with the tasks. It returns when that has taken them over.
func Detach(tasks []state.Task, threads int) error {
	cannot := func(err error) error {
		return fmt.Errorf("the fits are paused, because no process could be started to carry them on: %w", err)
	}
	program, err := os.Executable()
	if err != nil {
		return cannot(err)
	}
	list, err := json.Marshal(tasks)
	if err != nil {
		return cannot(err)
	}
	command := exec.Command(program, WorkCommand, "--threads", strconv.Itoa(threads))
	command.Stdin = bytes.NewReader(list)
	command.SysProcAttr = &syscall.SysProcAttr{Setsid: true}
	output, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return cannot(err)
	}
	if line, _ := bufio.NewReader(output).ReadString('\n'); !strings.HasPrefix(line, "queued") {
		return cannot(command.Wait())
	}
	return command.Process.Release()
}
