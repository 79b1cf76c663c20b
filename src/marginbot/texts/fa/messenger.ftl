messenger-unconfirmed-contact = پیام‌رسان تأیید نکرد که این شماره متعلق به شماست. لطفاً از کارگزاری کد دعوت بگیرید و آن را همین‌جا بفرستید.
messenger-bot = نام ربات در { $brand }: @{ $username }
messenger-no-token = هیچ‌یک از MARGINBOT_TELEGRAM_TOKEN و MARGINBOT_BALE_TOKEN تنظیم نشده است.
messenger-no-officers = { $name } تنظیم نشده است و هشدارهای میز در { $brand } به کسی نمی‌رسد.
messenger-stranded-officers = { $admins } تنظیم شده اما { $token } تنظیم نشده است و هشدارهای میز منتظر { $brand } می‌ماند.
messenger-fault = { $brand }: { $fault }
