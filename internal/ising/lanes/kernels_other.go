//go:build !amd64 || purego

package lanes

func available() []kernels { return []kernels{plain} }
