package main

type decisionFlags struct{}

func (f *decisionFlags) register(j *job) {}

func (f *decisionFlags) apply(j *job) error { return nil }
