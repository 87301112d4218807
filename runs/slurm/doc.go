// Package slurm hands fits to a Slurm cluster through sbatch, and asks squeue what has become of them. It
// schedules nothing itself.
//
// Read it in this order:
//   - slurm.go: calling Slurm's programs
//   - resources.go: what a task asks for; submit.go: a job array and its script; limit.go: the room for more
//   - queue.go: where a task stands
package slurm
