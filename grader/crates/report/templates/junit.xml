{% macro counts(of) -%}
tests="{{ of.tests }}" failures="{{ of.failures }}" errors="{{ of.errors }}" time="{{ of.seconds|fmt("{:.3}") }}"
{%- endmacro -%}

<?xml version="1.0" encoding="UTF-8"?>
<testsuites name="{{ name }}" {{ counts(totals) }}>
  {%- for report in reports %}
  {%- for submission in report.submissions %}
  {%- let suite = Totals::of(self::cases(submission)) %}
  <testsuite name="{{ submission.path }}" {{ counts(suite) }} skipped="{{ suite.skipped }}">
    <properties>
      <property name="task" value="{{ report.task.name }}"/>
      <property name="language" value="{{ submission.language }}"/>
      {%- if let Some(name) = submission.contestant %}
      <property name="contestant" value="{{ name }}"/>
      {%- endif %}
      <property name="score" value="{{ report.task.show_score(*submission.score) }}"/>
      <property name="max_score" value="{{ report.task.show_points(*report.task.max_score) }}"/>
      {%- for subtask in submission.subtasks %}
      <property name="score.{{ subtask.name }}" value="{{ report.task.show_score(*subtask.score) }}"/>
      {%- endfor %}
      {%- for caveat in report.caveats() %}
      <property name="note" value="{{ caveat }}"/>
      {%- endfor %}
    </properties>
    {%- for case in self::cases(submission) %}
    <testcase classname="{{ submission.path }}" name="{{ case.name }}" time="{{ case.seconds|fmt("{:.3}") }}"
      {%- if let Some(element) = case.element() %}>
      <{{ element }} message="{{ case.message }}">{{ case.details }}</{{ element }}>
    </testcase>
      {%- else %}/>
      {%- endif %}
    {%- endfor %}
  </testsuite>
  {%- endfor %}
  {%- endfor %}
  {%- if !not_graded.is_empty() %}
  <testsuite name="(not graded)" tests="{{ not_graded.len() }}" failures="0" errors="0" time="0.000" skipped="{{ not_graded.len() }}">
    {%- for case in not_graded %}
    <testcase classname="(not graded)" name="{{ case.name }}" time="0.000">
      <skipped message="{{ case.message }}"/>
    </testcase>
    {%- endfor %}
  </testsuite>
  {%- endif %}
</testsuites>
