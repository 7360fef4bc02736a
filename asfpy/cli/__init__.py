"""Commands, the REPL, tables and reports. Nothing outside this package prints."""

import gc

# Terms hold no cycles, and looking for some takes a fifth of a run. Here it covers imports too.
gc.set_threshold(50_000)
