package budget

import (
	"context"
	"slices"
	"strings"
	"testing"
	"time"

	"ghatfit/core/testkit"
)

func TestSharesDivideTheThreadsAndGiveThemBack(t *testing.T) {
	pool := New(5)
	given := func(work func(context.Context, func(int)) error) (n int) {
		testkit.Must(t, work(t.Context(), func(threads int) { n = threads }))
		return n
	}
	first, second := pool.Join(), pool.Join()
	got := []int{given(first.Work), given(second.Work), given(pool.Work)}
	first.Leave()
	got = append(got, given(second.Work))
	second.Leave()
	got = append(got, given(pool.Work))
	if want := []int{3, 2, 1, 5, 5}; !slices.Equal(got, want) {
		t.Errorf("they had %v threads, want %v", got, want)
	}
}

func TestWorkWaitsForItsThreadsAndFreesThemAfterAPanic(t *testing.T) {
	pool := New(1)
	err := pool.Work(t.Context(), func(int) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Millisecond)
		defer cancel()
		if pool.Work(ctx, func(int) {}) == nil {
			t.Error("two slices ran on one thread")
		}
		panic("broken on purpose")
	})
	if err == nil || !strings.Contains(err.Error(), "broken on purpose") || !pool.free.TryAcquire(1) {
		t.Errorf("the panic gave %v, or kept its thread", err)
	}
}
