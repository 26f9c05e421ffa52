package main

type shardFlags struct{}

func (f *shardFlags) register(j *job) {}

func (f *shardFlags) apply(j *job) error { return nil }
