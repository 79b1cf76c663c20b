## Signing in

login-title = Sign in to the risk desk
login-name = Name
login-password = Password
login-sign-in = Sign in
login-other-language = فارسی
login-none-yet = Nobody has a login yet. Make the first one in the server's terminal:
login-wrong = The name or the password is wrong.
login-too-many-guesses = There have been too many wrong passwords. Try again in { $seconds } s.

## Requests that are refused

login-refused-title = The request was not carried out
login-to-board = Go to the board
login-needs-session = You are not signed in, or your session has ended. Sign in, and try again.
login-needs-token = Send a valid token in the header "Authorization: Bearer TOKEN".
login-read-only = This login or token is read-only.
login-forged = The request did not come from a current page of the board. Reload the page, and try again.
login-foreign-host = The service does not answer to this host name. If the name is yours, add it to MARGINBOT_WEB_HOSTS.
login-too-fast = There have been too many requests. Try again in { $seconds } s.
login-too-large = The request is larger than the limit of { $bytes } bytes.
login-no-such-address = There is nothing at this address.
login-no-such-method = This address does not take that method.
login-unreadable = The request's content cannot be read.
login-bad-field = The field "{ $name }" is missing or wrong.
login-unavailable = The service cannot do this now, and its log says why. Try again shortly.
login-fault = The service has a fault, and its log says where.

## Users and tokens

login-bad-name = A name starts with a letter or a digit, and has at most { $longest } letters, digits, spaces and the signs . _ - @
login-bad-password = A password must have from { $shortest } to { $longest } characters, and not only spaces.
login-exists = There is already a user called { $name }.
login-unknown = There is no user called { $name }.
login-token-exists = There is already a token called { $name }. Revoke it first, or choose another name.
login-token-unknown = There is no valid token called { $name }.
login-ask-password = Password:
login-ask-again = Password again:
login-passwords-differ = The two passwords differ.
login-no-password = No password was given. Type it when asked, or give it as the first line of standard input.
login-password-not-text = The password is not UTF-8 text.
login-added = { $name } can now sign in to the board.
login-password-changed = { $name } has a new password, and must sign in again.
login-removed = { $name } can no longer use the board.
login-token-revoked = The token { $name } is revoked.
login-column-read-only = Read-only
login-column-created = Created
login-column-revoked = Revoked

## Settings

login-bad-hosts = "{ $value }" is not a list of host names. Write them with no scheme or port, like desk.example.ir.
login-bad-proxies = "{ $value }" is not a list of IP addresses or networks, like 10.0.0.5 or 10.0.0.0/24.
