from traitlets.config import Config

c = Config()
c.CourseDirectory.course_id = "ecdf"
c.ExecutePreprocessor.timeout = 120
