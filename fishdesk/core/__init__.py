"""Records, errors, findings, text, random streams, long work and kernels. It knows nothing of fish.

Entry modules: `cache`, `errors`, `exhibits`, `files`, `findings`, `frames`, `held`, `jet`, `kernel`, `parts`,
`r_text`, `records`, `smooth`, `spread`, `streams`, `text`, `version`, `work`.
"""
