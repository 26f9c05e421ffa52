package table

import "errors"

func (b *Book) addWorksheets([]byte) error { return errors.New("workbooks cannot be read yet") }
