## How a table would be read

mapping-table = { $file }: عنوان‌ها در ردیف { $row } است و { $kind ->
        [none] نوع جدول معلوم نیست
       *[other] نوع جدول { $kind } است
    }.
mapping-heading = عنوان
mapping-read-as = معنا
mapping-unit = واحد
mapping-cells = نمونه
mapping-word = واژه
mapping-role = { $role ->
        [used] { $ours }
        [ambiguous] ({ $ours }، مشترک با ستونی دیگر)
        [harmless] (بی‌اثر)
        [passed-over] (کنار گذاشته)
       *[unknown] (ناشناخته)
    }
mapping-missing = ستون‌هایی که هنوز کم است: { $columns }

## Questions

mapping-ask = { $topic ->
        [kind] نوع این جدول چیست؟
        [column] «{ $heading }» کدام ستون است؟ نمونه: { $cells }
        [word] «{ $word }» در ستون «{ $heading }» چه معنایی دارد؟
        [amounts] واحد مبلغ‌های ستون «{ $heading }» چیست؟ نمونه: { $cells }
       *[quantities] واحد تعداد در ستون «{ $heading }» چیست؟ نمونه: { $cells }
    }
mapping-choices = گزینه‌ها: { $choices }
mapping-proposal = پاسخ خالی یعنی { $proposal }.
mapping-no-proposal = { $topic ->
        [kind] با پاسخ خالی، این جدول کنار گذاشته می‌شود.
        [quantities] با پاسخ خالی، واحد در هر بارگذاری تشخیص داده می‌شود.
       *[other] با پاسخ خالی، چیزی برای آن ثبت نمی‌شود.
    }
mapping-bad-answer = «{ $answer }» در میان این گزینه‌ها نیست: { $choices }.

## The reading, and saving

mapping-read = { $file } با نوع { $kind } خوانده می‌شود. شمار ردیف‌ها: { $count }
mapping-field = { $name }
mapping-feed = { $file } از فایل‌های بورس است و معرفی ستون لازم ندارد.
mapping-no-day = فایل تاریخ ندارد و با تاریخ امروز نشان داده می‌شود. هنگام بارگذاری، تاریخ آن را بدهید.
mapping-in-shares = تعدادها به سهم است و هنگام بارگذاری به قرارداد تبدیل می‌شود.
mapping-doubt = با بارگذاری، این ابهام ثبت می‌شود: { $cause }
mapping-unfinished = پرسش‌هایی بی‌پاسخ ماند و چیزی ذخیره نشد.
mapping-nothing-new = پاسخ تازه‌ای برای ذخیره نیست.
mapping-saved = پاسخ‌ها در { $file } ذخیره شد. چیزی بارگذاری نشد.
mapping-cannot-add = چیزی ذخیره نشد: سطری از { $file } به «layouts» مقدار می‌دهد. هر قالب را زیر [[layouts]] بنویسید، و ستونی با این عنوان را زیر [headings].
mapping-cannot-save = { $file } ذخیره نشد: { $cause }.
