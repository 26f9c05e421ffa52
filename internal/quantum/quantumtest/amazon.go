package quantumtest

import (
	"bufio"
	_ "embed"
	"encoding/json"
	"fmt"
	"io"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"testing"

	"github.com/tandem/tandem/internal/testenv"
)

//go:embed amazon.py
var amazonScript string

// standardGates defines the one gate of OpenQASM's standard library that the
// circuits use and Amazon's simulator does not have built in.
const standardGates = "gate cx a, b { cnot a, b; }\n"

// Amazon is Amazon's own local simulator, in a Python process. It reads each
// action with Amazon's schema package, and opens no connection.
type Amazon struct {
	mutex    sync.Mutex
	requests io.Writer
	replies  *bufio.Reader
	results  map[string][]byte // by request; the simulator is seeded, and slow
}

// StartAmazon starts the simulator for the length of a test.
func StartAmazon(t *testing.T) *Amazon {
	t.Helper()
	command := exec.Command(testenv.Python(t, "braket", "numpy"), "-c", amazonScript)
	command.Dir, command.Stderr = t.TempDir(), os.Stderr
	command.Env = append(os.Environ(), "OMP_NUM_THREADS=1", "NUMBA_NUM_THREADS=1")
	must(t, os.WriteFile(filepath.Join(command.Dir, "stdgates.inc"), []byte(standardGates), 0o600))
	requests, err := command.StdinPipe()
	must(t, err)
	replies, err := command.StdoutPipe()
	must(t, err)
	must(t, command.Start())
	t.Cleanup(func() {
		requests.Close()
		if err := command.Wait(); err != nil {
			t.Errorf("Amazon's simulator: %v", err)
		}
	})
	return &Amazon{requests: requests, replies: bufio.NewReader(replies), results: map[string][]byte{}}
}

// Run returns the results.json for the action of a CreateQuantumTask request.
func (a *Amazon) Run(action string, shots int) ([]byte, error) {
	request, err := json.Marshal(map[string]any{"action": action, "shots": shots})
	if err != nil {
		return nil, err
	}
	a.mutex.Lock()
	defer a.mutex.Unlock()
	if result, ok := a.results[string(request)]; ok {
		return result, nil
	}
	if _, err := fmt.Fprintf(a.requests, "%s\n", request); err != nil {
		return nil, err
	}
	result, err := a.replies.ReadBytes('\n')
	if err != nil {
		return nil, fmt.Errorf("no reply from Amazon's simulator: %w", err)
	}
	a.results[string(request)] = result
	return result, nil
}

// Probabilities returns a program's exact probabilities, indexed by quantum.Bits.
func (a *Amazon) Probabilities(t *testing.T, source string) []float64 {
	t.Helper()
	header := map[string]string{"name": "braket.ir.openqasm.program", "version": "1"}
	action, err := json.Marshal(map[string]any{"braketSchemaHeader": header, "source": source})
	must(t, err)
	reply, err := a.Run(string(action), 0)
	must(t, err)
	var bigEndian []float64
	must(t, json.Unmarshal(reply, &bigEndian))
	probabilities := make([]float64, len(bigEndian))
	qubits := bits.TrailingZeros(uint(len(bigEndian)))
	for i, p := range bigEndian {
		probabilities[bits.Reverse64(uint64(i))>>(64-qubits)] = p
	}
	return probabilities
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
