// What the build of the scripts and their loader agree on.

/** The libraries that are scripts of their own, since only some jobs need them. */
export const LIBRARIES = ['acorn', 'yaml']

/** A script is one function with these parameters. It cannot use `import` or `import.meta` itself. */
export const PARAMETERS = ['module', 'require', 'importModule', 'scriptUrl']
