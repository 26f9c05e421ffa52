package main

type paperFlags struct{}

func (f *paperFlags) register(j *job) {}

func (f *paperFlags) apply(j *job) error { return nil }
