package main

type backendFlags struct{}

func (f *backendFlags) register(j *job) {}

func (f *backendFlags) apply(j *job) error { return nil }
