package braket

import (
	"maps"
	"testing"
)

func TestBothResultFormsMapThroughMeasuredQubits(t *testing.T) {
	want := counts{0b100: 3, 0b011: 1}
	for _, data := range []string{
		`{"measuredQubits": [2, 0, 1], "measurements": [[1,0,0], [0,1,1], [1,0,0], [1,0,0]]}`,
		`{"measuredQubits": [2, 0, 1], "measurementProbabilities": {"100": 0.74, "011": 0.25, "111": 0.01}}`,
		`{"measurements": [["0","0","1"], ["1","1","0"], ["0","0","1"], ["0","0","1"]], "measurementProbabilities": {"000": 1}}`,
		`{"measurements": null, "measurementProbabilities": {"001": 0.75, "110": 0.25}}`,
	} {
		if got, _, err := parseResult([]byte(data), 3, 4); err != nil || !maps.Equal(got, want) {
			t.Errorf("%s: %v, %v", data, got, err)
		}
	}
}

func TestBadResults(t *testing.T) {
	for data, text := range map[string]string{
		`{}`:                           "no measurements",
		`{"measurements": [[0, 1`:      "unexpected end",
		`{"measurements": [[0]]}`:      "1 bits for 2 qubits",
		`{"measurements": [[0, 2]]}`:   "neither 0 nor 1",
		`{"measurements": [[0, 256]]}`: "neither 0 nor 1",
		`{"measuredQubits": [0, 0], "measurements": [[0, 1]]}`: "measured qubits [0 0]",
		`{"measuredQubits": [1], "measurements": [[0]]}`:       "measured qubits [1]",
		`{"measurementProbabilities": {"0 ": 1}}`:              "neither 0 nor 1",
		`{"measurementProbabilities": {"01": 1e300}}`:          "probability",
	} {
		_, _, err := parseResult([]byte(data), 2, 100)
		wantError(t, err, text)
	}
}
