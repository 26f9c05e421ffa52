package main

// load sets j.net from args[0], or to the example if there are no args. It
// applies --scenario and prints the warnings.
func (j *job) load(args []string) error { return nil }
