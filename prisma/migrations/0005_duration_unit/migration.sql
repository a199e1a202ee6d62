-- MONTH where a table's durations count months. It is null where they count years, as in every earlier version.
ALTER TABLE version ADD COLUMN duration_unit text;
