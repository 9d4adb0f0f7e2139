"""Takes a vocabulary to a spreadsheet, and works out what an editor changed there.

`contents` says what the sheet shows, `writing` makes the workbook, and `origin` marks it with the version it came from.
`reading` gets the cells back, and `comparing` sets them against that version's. Only a difference becomes a change, so
whatever the sheet does not show, or cannot show exactly, stays as it is.
"""
