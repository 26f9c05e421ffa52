package tandem

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/tandem/tandem/internal/atomicfile"
)

// checkpointFormat changes whenever a state's layout or meaning does.
const checkpointFormat = "tandem-checkpoint/1"

// checkpointInterval is the least time between two saves.
const checkpointInterval = 5 * time.Second

type checkpointFile struct {
	Format   string          `json:"format"`
	Run      traits          `json:"run"`
	Checksum string          `json:"sha256"` // of State
	State    json.RawMessage `json:"state"`
}

// resume reads the checkpoint, if there is one, into a JSON-encodable state.
// It refuses that of another run, and never overwrites what is no checkpoint.
func (r *run) resume(state any) (found bool, err error) {
	if r.Checkpoint == "" || r.Backend.dryRun() {
		return false, nil
	}
	data, err := os.ReadFile(r.Checkpoint)
	if errors.Is(err, fs.ErrNotExist) {
		if err := atomicfile.PrepareFolder(filepath.Dir(r.Checkpoint)); err != nil {
			return false, fmt.Errorf("cannot write the checkpoint: %w", err)
		}
		return false, nil
	}
	if err != nil {
		return false, badInput("cannot read the checkpoint: %v", err)
	}
	var file checkpointFile
	switch err := json.Unmarshal(data, &file); {
	case strings.HasPrefix(file.Format, "tandem-checkpoint/") && file.Format != checkpointFormat:
		return false, badInput("%s has the format %q, and this version reads %q", r.Checkpoint, file.Format, checkpointFormat)
	case err != nil || file.Format != checkpointFormat || file.Checksum != checksum(file.State):
		return false, badInput("%s is not a checkpoint, or is damaged: remove it, or name another file", r.Checkpoint)
	}
	if differences := file.Run.differences(r.traits()); len(differences) > 0 {
		return false, r.foreignCheckpoint(strings.Join(differences, ", "))
	}
	if err := json.Unmarshal(file.State, state); err != nil {
		return false, badInput("%s is damaged: %v", r.Checkpoint, err)
	}
	return true, nil
}

func (r *run) foreignCheckpoint(differences string) error {
	return badInput("%s is the checkpoint of another run, which differs in: %s. Remove it, or name another file", r.Checkpoint, differences)
}

// save writes the state to the checkpoint, if one is wanted and due. The state
// is asked for only then. A final save is always due.
func (r *run) save(state func() any, final bool) error {
	if r.Checkpoint == "" || r.Backend.dryRun() {
		return nil
	}
	if info, err := os.Stat(r.Checkpoint); !final && err == nil && time.Since(info.ModTime()).Abs() < checkpointInterval {
		return nil
	}
	encoded, err := json.Marshal(state())
	if err != nil {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	data, err := json.Marshal(checkpointFile{checkpointFormat, r.traits(), checksum(encoded), encoded})
	if err != nil {
		return fmt.Errorf("cannot write the checkpoint: %w", err)
	}
	return atomicfile.WriteBytes(r.Checkpoint, data)
}

func checksum(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// traits identify a run by what decides its work, each in JSON under the name
// that a message gives it. Two runs with the same traits are the same run.
type traits map[string]json.RawMessage

// traitsOf takes a time limit as a trait but not its length, from which the
// time spent on loading has been taken.
func traitsOf(input Input, settings Settings) traits {
	t := traits{}
	timed := settings.Seconds > 0
	settings.Seconds = 0
	_ = json.Unmarshal(asJSON(settings), &t) // it is an object
	t["network"], t["time limit"] = asJSON(input.Fingerprint), asJSON(timed)
	return t
}

func (r *run) traits() traits {
	result := r.emptyResult("")
	result.Settings.Grid, result.Settings.Keep, result.Settings.Reference = r.Grid, r.Keep, r.Reference
	t := traitsOf(result.Input, result.Settings)
	t["shard"], t["baseline"], t["backend"] = asJSON(r.Shard), asJSON(r.baseline), asJSON(r.Backend.name())
	return t
}

// differences names the traits in which two runs differ.
func (t traits) differences(other traits) (names []string) {
	all := maps.Clone(other)
	maps.Copy(all, t)
	for _, name := range slices.Sorted(maps.Keys(all)) {
		if !bytes.Equal(t[name], other[name]) {
			names = append(names, name)
		}
	}
	return names
}

// asJSON encodes a value of this package's own, which cannot fail once its
// numbers have been checked to be finite.
func asJSON(value any) json.RawMessage {
	data, _ := json.Marshal(value)
	return data
}
