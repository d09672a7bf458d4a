# nbgrader supplies get_config when it reads this file, and ignores a Config made any other way.
c = get_config()  # type: ignore[name-defined]  # noqa: F821
c.CourseDirectory.course_id = "ecdf"
c.ExecutePreprocessor.timeout = 120  # seconds for each cell
