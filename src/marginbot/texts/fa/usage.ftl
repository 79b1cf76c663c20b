## Typer's and pydantic's sentences

usage-no-command = فرمانی به نام «{ $first }» وجود ندارد.
usage-near-command = فرمانی به نام «{ $first }» وجود ندارد. منظورتان { $second } بود؟
usage-missing-command = نام فرمان را بنویسید.
usage-no-option = گزینهٔ { $first } در اینجا شناخته نیست.
usage-near-option = گزینهٔ { $first } در اینجا شناخته نیست. منظورتان { $second } بود؟
usage-missing-argument = مقدار { $first } را ننوشته‌اید.
usage-missing-option = گزینهٔ { $first } لازم است.
usage-missing-choice = گزینهٔ { $first } لازم است. یکی از این‌ها را بدهید: { $second }
usage-extra = این بخش فرمان اضافی است: { $first }
usage-needs-value = پس از گزینهٔ { $first } مقدار آن را بنویسید.
usage-takes-no-value = گزینهٔ { $first } مقدار نمی‌گیرد.
usage-invalid = مقدار { $first } درست نیست: { $second }
usage-not-a-choice = به جای «{ $first }» یکی از این‌ها را بنویسید: { $second }
usage-unreadable = اجازهٔ خواندن «{ $first }» را ندارید.
usage-either = باید { $first } یا { $second } باشد.
usage-integer = باید عدد صحیح باشد.
usage-decimal = باید عدد باشد.
usage-finite = باید عددی متناهی باشد.
usage-boolean = باید true یا false باشد.
usage-least = باید دست‌کم { $first } باشد.
usage-most = باید حداکثر { $first } باشد.
usage-too-long = باید حداکثر { $first } نویسه باشد.
