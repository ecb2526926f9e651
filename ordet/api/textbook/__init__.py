"""The bare methods, for a student's own script: vectors in, vectors out, with no Earth model.

Each takes one case, or arrays whose leading axes broadcast. One case that has no answer raises
`OrDetError`, with the reason; in arrays it is NaN, and spoils no other. Units are km and s, or any
that agree with `mu`.
"""
