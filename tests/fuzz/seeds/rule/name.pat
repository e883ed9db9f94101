name
^a[^\x01-\x60]{2}\x2b(b|[[:alpha:]]\w)$
userspace pattern=^ab?
userspace flags=REG_EXTENDED
