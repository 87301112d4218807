package main

import (
	"fmt"
	"net"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"ghatfit/core/testkit"
	"ghatfit/runs/state"
	"ghatfit/runs/text"
)

// sshServer starts OpenSSH on loopback with throwaway keys, and returns a way to log in.
func sshServer(d desk) (login func() *terminal) {
	sshd, err := exec.LookPath("/usr/sbin/sshd")
	if _, noClient := exec.LookPath("ssh"); err != nil || noClient != nil {
		d.Skip("OpenSSH's server and client are not installed")
	}
	if _, err := os.Stat("/run/sshd"); err != nil && os.Geteuid() == 0 {
		d.Skip("sshd needs the directory /run/sshd")
	}
	path := func(name string) string { return filepath.Join(d.dir, name) }
	for _, key := range []string{"host", "user"} {
		testkit.Must(d, exec.Command("ssh-keygen", "-q", "-t", "ed25519", "-N", "", "-f", path(key)).Run())
	}
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	testkit.Must(d, err)
	address := listener.Addr().String()
	testkit.Must(d, listener.Close())
	_, port, _ := net.SplitHostPort(address)
	d.write("sshd_config", fmt.Sprintf("ListenAddress %s\nHostKey %s\nAuthorizedKeysFile %s\n"+
		"PidFile none\nStrictModes no\nUsePAM no\nPasswordAuthentication no\n"+
		"KbdInteractiveAuthentication no\nDisableForwarding yes\n", address, path("host"), path("user.pub")))
	d.write("known_hosts", "[127.0.0.1]:"+port+" "+d.read("host.pub"))
	d.start(exec.Command(sshd, "-D", "-f", path("sshd_config")))
	d.await("sshd listening", func() bool {
		connection, err := net.Dial("tcp", address)
		return err == nil && connection.Close() == nil
	})
	return func() *terminal {
		shell := "cd " + text.Shell(d.dir) + " && exec " + text.Shell("env", "LC_ALL=C.UTF-8", "TERM=xterm",
			"PS1=prompt> ", "HISTFILE=", "PATH="+filepath.Dir(program)+":/usr/bin:/bin", "bash", "--norc")
		term := d.terminal(exec.Command("ssh", "-F", "none", "-tt", "-p", port, "-i", path("user"), "-o",
			"IdentitiesOnly=yes", "-o", "IdentityAgent=none",
			"-o", "BatchMode=yes", "-o", "UserKnownHostsFile="+path("known_hosts"), "127.0.0.1", shell), 100, 30)
		term.press("", "prompt>")
		return term
	}
}

func TestFitsOutliveTheirLogin(t *testing.T) {
	testkit.Long(t)
	d := newDesk(t)
	login := sshServer(d)
	const run = "ghatfit-runs/A"
	t.Cleanup(func() { _ = d.command("pause").Run() })
	args := slow("fit", "--ess", "12000")

	first := login()
	first.press("ghatfit "+text.Shell(args...)+"\r", "running", "R-hat")
	testkit.Must(t, first.cmd.Process.Kill())
	_ = first.cmd.Wait()
	lost := d.awaitState(run, state.Running).Iterations

	second, third := login(), login()
	second.press("ghatfit\r", "1 running")
	third.press("ghatfit watch "+run+"\r", "running", "R-hat")
	d.await("the fit going on", func() bool { return state.StatusOf(filepath.Join(d.dir, run)).Iterations > lost })
	second.press("p", "1 paused")
	third.press("", "paused")

	second.press("r", "1 running")
	second.press("q", "keep running")
	second.press("k", "prompt>", "ghatfit watch")
	second.press("exit\r")
	second.exits(0)
	d.awaitState(run, state.Running)
	third.press("", "converged in")
	third.press("q", "prompt>")

	d.run(append(args, "--out", "alone", "--threads", "2")...)
	d.sameBytes(run, "alone/A")
}
