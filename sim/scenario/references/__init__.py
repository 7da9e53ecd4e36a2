"""What points at rooms, doors, groups and the like, and how that follows an edit.

Weeks and policies point by name (`names`). Measures, genes and sweeps point by key, such as
"doors.3.airflow", so `matching` works out which item has become which. `following` then rewrites a
measure's `changes` for the edited scenario, with `weeks` where it changes a week and `positions`
where it changes the plan. `losses` says what could not follow.
"""
