## The frame

board-brand = Margin desk
board-skip = Skip to the content
board-pages = Pages
board-today = Today
board-calls = Calls
board-orders = Orders
board-requests = Requests
board-phone = Phone
board-doubts = Doubts
board-expiry = Expiry
board-exposure = Exposure
board-files = Files
board-clients = Clients
board-find-client = Find a client
board-read-only = read-only
board-other-language = فارسی
board-sign-out = Sign out
board-as-of = As of { $at }
board-held = Not updating while you select or type
board-offline = The service does not answer, so this page is out of date. It keeps trying.
board-signed-out = Your session has ended, so this page is out of date. Sign in again.
board-confirm = Confirm
board-cancel = Cancel
board-back = Back
board-refused = Nothing was done
board-bad-field = The value of “{ $field }” is missing or not valid.

## Lists

board-filters = Search and filters
board-search = Search this list
board-any = All
board-apply = Search
board-export = Export to Excel
board-pick-page = Select every row of this page
board-page = Rows: { $total } · page { $page } of { $pages }
board-previous = Previous
board-next = Next
board-keys = Keys: / search · J K row · X select · Enter open · N P page · E export
board-empty = There is nothing here.
board-no-match = Nothing matches this search and these filters.
