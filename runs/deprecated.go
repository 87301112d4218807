package runs

import (
	"context"

	"ghatfit/core/dist"
	"ghatfit/core/hat"
	"ghatfit/runs/analysis"
	"ghatfit/runs/handover"
	"ghatfit/runs/input"
	"ghatfit/runs/slurm"
	"ghatfit/runs/state"
	"ghatfit/runs/store"
	"ghatfit/runs/table"
	"ghatfit/runs/text"
	"ghatfit/runs/villages"
)

// This file keeps what release 0.1.0 exported from this package working. Nothing else uses it.

// State has moved.
//
// Deprecated: use [state.State].
type State = state.State

// Status has moved.
//
// Deprecated: use [state.Status].
type Status = state.Status

// Limits has moved.
//
// Deprecated: use [state.Limits].
type Limits = state.Limits

// Task has moved.
//
// Deprecated: use [state.Task].
type Task = state.Task

// Folder has moved.
//
// Deprecated: use [state.Folder].
type Folder = state.Folder

// Overview has moved.
//
// Deprecated: use [state.Overview].
type Overview = state.Overview

// Result has moved.
//
// Deprecated: use [state.Result].
type Result = state.Result

// Request has moved.
//
// Deprecated: use [input.Request].
type Request = input.Request

// Line has moved.
//
// Deprecated: use [input.Line].
type Line = input.Line

// LineKind has moved.
//
// Deprecated: use [input.LineKind].
type LineKind = input.LineKind

// Calibration has moved.
//
// Deprecated: use [analysis.Calibration].
type Calibration = analysis.Calibration

// CalibrationPlan has moved.
//
// Deprecated: use [analysis.CalibrationPlan].
type CalibrationPlan = analysis.CalibrationPlan

// Likelihood has moved.
//
// Deprecated: use [analysis.Likelihood].
type Likelihood = analysis.Likelihood

// Projected has moved.
//
// Deprecated: use [analysis.Projected].
type Projected = analysis.Projected

// Projection has moved.
//
// Deprecated: use [analysis.Projection].
type Projection = analysis.Projection

// ProjectionRequest has moved.
//
// Deprecated: use [analysis.ProjectionRequest].
type ProjectionRequest = analysis.ProjectionRequest

// Receipt has moved.
//
// Deprecated: use [handover.Receipt].
type Receipt = handover.Receipt

// VillageSource has moved.
//
// Deprecated: use [villages.Source].
type VillageSource = villages.Source

// VillageModel has moved.
//
// Deprecated: use [villages.Model].
type VillageModel = villages.Model

// Villages has moved.
//
// Deprecated: use [villages.File].
type Villages = villages.File

// Village has moved.
//
// Deprecated: use [villages.Village].
type Village = villages.Village

// Visit has moved.
//
// Deprecated: use [villages.Visit].
type Visit = villages.Visit

// The states of a fit have moved.
//
// Deprecated: use those of [state.State].
const (
	Queued       = state.Queued
	Running      = state.Running
	Paused       = state.Paused
	Interrupted  = state.Interrupted
	Converged    = state.Converged
	NotConverged = state.NotConverged
	Failed       = state.Failed
	Skipped      = state.Skipped
)

// The kinds of line have moved.
//
// Deprecated: use those of [input.LineKind].
const (
	Heading  = input.Heading
	Note     = input.Note
	Warning  = input.Warning
	TableRow = input.TableRow
)

// DefaultUntil has moved.
//
// Deprecated: use [analysis.DefaultUntil].
const DefaultUntil = analysis.DefaultUntil

// DefaultPaths has moved.
//
// Deprecated: use [analysis.DefaultPaths].
const DefaultPaths = analysis.DefaultPaths

// DefaultCalibrationDraws has moved.
//
// Deprecated: use [analysis.DefaultCalibrationDraws].
const DefaultCalibrationDraws = analysis.DefaultCalibrationDraws

// DefaultFolder has moved.
//
// Deprecated: use [store.DefaultFolder].
const DefaultFolder = store.DefaultFolder

// WorkCommand has moved.
//
// Deprecated: use [handover.WorkCommand].
const WorkCommand = handover.WorkCommand

// States has moved.
//
// Deprecated: use [state.States].
var States = state.States

// ErrNoDraws has moved.
//
// Deprecated: use [state.ErrNoDraws].
var ErrNoDraws = state.ErrNoDraws

// DefaultCounts has moved.
//
// Deprecated: use [analysis.DefaultCounts].
var DefaultCounts = analysis.DefaultCounts

// AsArgument has moved.
//
// Deprecated: use [text.AsArgument].
func AsArgument(path string) string { return text.AsArgument(path) }

// Parent has moved.
//
// Deprecated: use [store.Parent].
func Parent(run string) string { return store.Parent(run) }

// Version has moved.
//
// Deprecated: use [store.Version].
func Version() string { return store.Version() }

// CheckFolder has moved.
//
// Deprecated: use [state.CheckFolder].
func CheckFolder(path string) error { return state.CheckFolder(path) }

// NewFolder has moved.
//
// Deprecated: use [state.NewFolder].
func NewFolder(path string) *Folder { return state.NewFolder(path) }

// Paths has moved.
//
// Deprecated: use [state.Paths].
func Paths(statuses []Status) []string { return state.Paths(statuses) }

// RequestPause has moved.
//
// Deprecated: use [state.RequestPause].
func RequestPause(path string) error { return state.RequestPause(path) }

// StatusOf has moved.
//
// Deprecated: use [state.StatusOf].
func StatusOf(path string) Status { return state.StatusOf(path) }

// Survey has moved.
//
// Deprecated: use [state.Survey].
func Survey(statuses []Status) Overview { return state.Survey(statuses) }

// Gather has moved.
//
// Deprecated: use [state.Gather].
func Gather(ctx context.Context, paths []string) ([]Status, error) { return state.Gather(ctx, paths) }

// List has moved.
//
// Deprecated: use [state.List].
func List(ctx context.Context, path string) ([]Status, error) { return state.List(ctx, path) }

// Pause has moved.
//
// Deprecated: use [state.Pause].
func Pause(ctx context.Context, statuses []Status) ([]Status, error) {
	return state.Pause(ctx, statuses)
}

// Detach has moved.
//
// Deprecated: use [handover.Detach].
func Detach(tasks []Task, threads int) error { return handover.Detach(tasks, threads) }

// ReadTasks has moved.
//
// Deprecated: use [handover.ReadTasks].
func ReadTasks(batch string, task int) ([]Task, error) { return handover.ReadTasks(batch, task) }

// LoadVillages has moved.
//
// Deprecated: use [villages.Read].
func LoadVillages(path, sheet, settingsPath string) (*Villages, error) {
	return villages.Read(path, sheet, settingsPath)
}

// ReadCalibration has moved.
//
// Deprecated: use [analysis.ReadCalibration].
func ReadCalibration(path string) *Calibration { return analysis.ReadCalibration(path) }

// Best has moved.
//
// Deprecated: use [analysis.Best].
func Best(statuses []Status) []Status { return analysis.Best(statuses, state.ReadManifest) }

// Threads has moved.
//
// Deprecated: use the Size of [Queue.Budget].
func (q *Queue) Threads() int { return q.budget.Size() }

// Work has moved.
//
// Deprecated: use the Work of [Queue.Budget].
func (q *Queue) Work(ctx context.Context, do func(threads int)) error { return q.budget.Work(ctx, do) }

// Project has moved.
//
// Deprecated: use [analysis.Project].
func (q *Queue) Project(ctx context.Context, r ProjectionRequest) (*Projection, error) {
	return analysis.Project(ctx, q.budget, r)
}

// Calibrate has moved.
//
// Deprecated: use [analysis.Calibrate].
func (q *Queue) Calibrate(
	ctx context.Context, plan *CalibrationPlan, counts []int, progress func(*Calibration),
) (*Calibration, error) {
	return analysis.Calibrate(ctx, q.budget, plan, counts, progress)
}

// Run has moved. It is no alias, since some of its methods now lie in other packages.
//
// Deprecated: use [state.Run].
type Run state.Run

// Open has moved.
//
// Deprecated: use [state.Open].
func Open(path string) (*Run, error) {
	run, err := state.Open(path)
	return (*Run)(run), err
}

// OpenResult has moved.
//
// Deprecated: use [state.OpenResult].
func OpenResult(path string) (*Run, Result, error) {
	run, result, err := state.OpenResult(path)
	return (*Run)(run), result, err
}

// EachResult has moved.
//
// Deprecated: use [state.ReadResults], which returns the statuses that this rewrites.
func EachResult(statuses []Status, threads int, use func(i int, run *Run, result Result)) error {
	checked, err := state.ReadResults(statuses, threads, func(i int, run *state.Run, result Result) {
		use(i, (*Run)(run), result)
	})
	copy(statuses, checked)
	return err
}

// Key has moved.
//
// Deprecated: use [state.Run.Key].
func (r *Run) Key() dist.Key { return (*state.Run)(r).Key() }

// Result has moved.
//
// Deprecated: use [state.Run.Result].
func (r *Run) Result() (Result, error) { return (*state.Run)(r).Result() }

// PlanCalibration has moved.
//
// Deprecated: use [analysis.PlanCalibration].
func (r *Run) PlanCalibration(draws int) (*CalibrationPlan, error) {
	return analysis.PlanCalibration((*state.Run)(r), draws)
}

// Refit has moved.
//
// Deprecated: use [Refit].
func (r *Run) Refit(particles int) (string, error) {
	return Refit((*state.Run)(r), r.Settings.FitFilter(), particles)
}

// Area has moved. It is no alias, since some of its methods now lie in other packages.
//
// Deprecated: use [input.Area].
type Area input.Area

// Key has moved.
//
// Deprecated: use [input.Area.Key].
func (a *Area) Key() dist.Key { return (*input.Area)(a).Key() }

// Params has moved.
//
// Deprecated: use [input.Area.Params].
func (a *Area) Params(path string) (hat.Params, error) { return (*input.Area)(a).Params(path) }

// LogLikelihood has moved.
//
// Deprecated: use [analysis.LogLikelihood].
func (a *Area) LogLikelihood(p hat.Params, engine hat.Engine, replicates, threads int) Likelihood {
	return analysis.LogLikelihood((*input.Area)(a), p, engine, replicates, threads)
}

// PlanCalibration has moved.
//
// Deprecated: use [analysis.PlanCalibrationAt].
func (a *Area) PlanCalibration(p hat.Params, draws int) *CalibrationPlan {
	return analysis.PlanCalibrationAt((*input.Area)(a), p, draws)
}

// Input has moved.
//
// Deprecated: use [input.Input].
type Input struct {
	Source string
	Areas  []*Area
	table.Remarks

	loaded *input.Input // for what that keeps to itself
}

// current returns the input as it is now, with whatever its caller has changed.
func (in *Input) current() *input.Input {
	var current input.Input
	if in.loaded != nil {
		current = *in.loaded
	}
	current.Source, current.Remarks, current.Areas = in.Source, in.Remarks, nil
	for _, a := range in.Areas {
		current.Areas = append(current.Areas, (*input.Area)(a))
	}
	return &current
}

// Load has moved.
//
// Deprecated: use [input.Load].
func Load(r Request) (*Input, error) {
	loaded, err := input.Load(r)
	if loaded == nil {
		return nil, err
	}
	in := &Input{Source: loaded.Source, Remarks: loaded.Remarks, loaded: loaded}
	for _, a := range loaded.Areas {
		in.Areas = append(in.Areas, (*Area)(a))
	}
	return in, err
}

// AllWarnings has moved.
//
// Deprecated: use [input.Input.AllWarnings].
func (in *Input) AllWarnings() []string { return in.current().AllWarnings() }

// Describe has moved.
//
// Deprecated: use [input.Input.Describe].
func (in *Input) Describe(mostAreas int) []Line { return in.current().Describe(mostAreas) }

// Only has moved.
//
// Deprecated: use [input.Input.Only].
func (in *Input) Only() (*Area, error) {
	a, err := in.current().Only()
	return (*Area)(a), err
}

// Start has moved.
//
// Deprecated: use [Queue.Start].
func (in *Input) Start(q *Queue, folder string, progress func(share float64)) ([]string, error) {
	return q.Start(in.current(), folder, progress)
}

// Submission has moved.
//
// Deprecated: use [handover.Submission].
type Submission struct {
	Input  *Input
	Folder string
	Limits Limits
	slurm.Resources
	AreasPerTask int
	DryRun       bool
}

// Submit has moved.
//
// Deprecated: use [handover.Submit].
func Submit(ctx context.Context, s Submission) (Receipt, error) {
	current := handover.Submission{
		Folder: s.Folder, Limits: s.Limits, Resources: s.Resources, AreasPerTask: s.AreasPerTask, DryRun: s.DryRun,
	}
	if s.Input != nil {
		current.Input = s.Input.current()
	}
	return handover.Submit(ctx, current)
}
