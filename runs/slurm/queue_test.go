package slurm

import (
	"maps"
	"testing"
)

func TestStatesOfTheManual(t *testing.T) {
	got := parseListings(`7_0 PENDING ReqNodeNotAvail, Reserved for maintenance
7_1 PENDING None
7_2 RUNNING None
7_3 CONFIGURING None
7_4 SUSPENDED None
7_5 COMPLETING None
7_6 OUT_OF_MEMORY OutOfMemory
7_7 REQUEUE_HOLD JobHeldUser
7_8 NOT_YET_INVENTED None
CLUSTER: other
`)
	want := map[string]Listing{
		"7_0": {Pending, "ReqNodeNotAvail, Reserved for maintenance"}, "7_1": {Pending, ""},
		"7_2": {Running, ""}, "7_3": {Running, ""}, "7_4": {Suspended, ""}, "7_5": {Ended, ""},
		"7_6": {Ended, "OUT_OF_MEMORY"}, "7_7": {Pending, "JobHeldUser"}, "7_8": {Running, ""},
	}
	if !maps.Equal(got, want) {
		t.Errorf("read as %v", got)
	}
}
