package table

// Limits on input, far above real use. They bound the time and the memory
// that a damaged file can take.
const (
	MaxFileSize     = 128 << 20  // bytes of one CSV file or workbook
	MaxUnpackedSize = 256 << 20  // bytes of a workbook's contents
	MaxRows         = 1_000_000  // of one table
	MaxColumns      = 1_000      // of one table
	MaxCells        = 10_000_000 // of one table
	MaxNameLength   = 500        // characters
	MaxNumber       = 1e100      // so that sums and products stay finite

	maxSheets      = 250
	smallWorkbook  = 32 << 20 // unpacked bytes up to which any compression is allowed
	maxCompression = 200      // real workbooks stay below 50
	maxTitleRows   = 50       // non-blank rows searched for the header
	maxErrors      = 200      // listed for one file
	maxWarnings    = 20       // listed for one file
)
