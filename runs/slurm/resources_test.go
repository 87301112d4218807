package slurm

import (
	"strings"
	"testing"
)

func TestResourcesAsSbatchSpellsThem(t *testing.T) {
	for _, c := range []struct {
		typed, want Resources
		warning     string
	}{
		{Resources{Time: "2h", Memory: "2GB"}, Resources{Time: "2:00:00", Memory: "2G"}, ""},
		{Resources{Time: "1h30", Memory: "1.5g"}, Resources{Time: "1:30:00", Memory: "1536M"}, ""},
		{Resources{Time: "90 min", Memory: "500 Mo"}, Resources{Time: "1:30:00", Memory: "500M"}, ""},
		{Resources{Time: "1.5d", Memory: "0"}, Resources{Time: "1-12:00:00", Memory: "0"}, ""},
		{Resources{Time: "61s"}, Resources{Time: "0:02:00"}, ""},
		{Resources{Time: "2-12", Memory: "4000"}, Resources{Time: "2-12", Memory: "4000"}, ""},
		{Resources{Time: "UNLIMITED"}, Resources{Time: "UNLIMITED"}, ""},
		{Resources{Time: "2:00"}, Resources{Time: "2:00"}, "write 2:00:00"},
		{Resources{Time: "2"}, Resources{Time: "2"}, "write 2h"},
		{Resources{Memory: "4"}, Resources{Memory: "4"}, "end it with G"},
		{
			Resources{Options: "mail-type END\n--exclusive\n-w node1\n--comment=a b\n--wait-all-nodes=1"},
			Resources{Options: "--mail-type=END\n--exclusive\n-wnode1\n--comment=a b\n--wait-all-nodes=1"}, "",
		},
	} {
		got, warnings, err := c.typed.Resolve()
		said := strings.Join(warnings, "\n")
		if got != c.want || err != nil || !strings.Contains(said, c.warning) || (said == "") != (c.warning == "") {
			t.Errorf("%+v gave %+v, %q, %v", c.typed, got, warnings, err)
		}
	}
}

func TestResourcesThatAreRefused(t *testing.T) {
	for want, all := range map[string][]Resources{
		"--time: ":       {{Time: "soon"}, {Time: "1:2:3:4"}, {Time: "1.5"}, {Time: "0h"}, {Time: "1..2h"}, {Time: " "}},
		"--memory: ":     {{Memory: "lots"}, {Memory: "1.500M"}, {Memory: "1.5"}, {Memory: "-1G"}},
		"--qos: ":        {{QOS: "a b"}},
		"--constraint: ": {{Constraint: "a\nb"}},
		"--sbatch: ": {
			{Options: "--array=1-5"}, {Options: "--job=x"}, {Options: "-J x"}, {Options: "run.sh"},
			{Options: "--nice=1 --hold"}, {Options: "--comment=a\rb"},
		},
	} {
		for _, r := range all {
			if err := r.Check(); err == nil || !strings.HasPrefix(err.Error(), want) {
				t.Errorf("%+v gave %v", r, err)
			}
		}
	}
}
