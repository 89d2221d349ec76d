package problem

// The largest instance that Validate accepts.
const (
	MaxJobs        = 1_000_000
	MaxMachines    = 100_000
	MaxServers     = 10_000
	MaxMaintenance = 100_000
	// MaxConflicts caps the listed pairs.
	MaxConflicts = 10_000_000
	// MaxListEntries caps the entries of all After, Machines and Tools lists
	// together, and separately the servers of all maintenances together.
	MaxListEntries = 10_000_000
	// MaxTime caps each time in an instance, and the sum of all its durations.
	// A time multiplied by any count above still fits in an int64.
	MaxTime = 1_000_000_000_000
)
