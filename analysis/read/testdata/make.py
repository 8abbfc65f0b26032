"""Makes the legacy workbook here, with the four invented rows of make.R. Needs xlwt."""
import datetime

import xlwt

book = xlwt.Workbook(encoding="utf-8")
book.dates_1904 = True
notes = book.add_sheet("Notes")
for row in range(60):  # so that the shared texts run on into further records
    notes.write(row, 0, f"Remark {row}: " + "żółw " * 15 if row % 2 else f"Remark {row}: " + "words " * 15)
sheet = book.add_sheet("Deaths")
as_date = xlwt.easyxf(num_format_str="d mmm yyyy")
for column, name in enumerate(["date", "sex", "deaths"]):
    sheet.write(0, column, name)
for row, (month, sex, deaths) in enumerate([(1, "female", 11), (2, "female", 1.5), (1, "male", None), (2, "male", 70000)], 1):
    sheet.write(row, 0, datetime.datetime(2020, month, 1, 23, 59), as_date)
    sheet.write(row, 1, sex)
    sheet.write(row, 2, deaths)
book.save("legacy.xls")
