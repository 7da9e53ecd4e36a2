"""What points at rooms, doors, groups and the like, and how that follows an edit.

Weeks and policies point by name (`names`). Measures, genes and sweeps point by key, such as
"doors.3.airflow", so `matching` works out which item has become which; `weeks` does so for the
entries of a week. `genes` then rewrites the genes, with `positions` where they are on the plan.
"""
