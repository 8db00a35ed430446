{# Sending SQL from a template. Nothing is sent while the project is being read. #}

{% macro statement(name=none, fetch_result=false, auto_begin=true, language='sql') -%}
  {%- if execute -%}
    {%- if language != 'sql' -%}
      {%- do exceptions.raise_compiler_error('a statement must be SQL, not ' ~ language) -%}
    {%- endif -%}
    {%- set text = caller() -%}
    {%- do write(text) if name == 'main' -%}
    {%- set outcome = adapter.execute(text, auto_begin=auto_begin, fetch=fetch_result) -%}
    {%- do store_result(name, outcome[0], outcome[1]) if name is not none -%}
  {%- endif -%}
{%- endmacro %}

{% macro noop_statement(name=none, message=none, code=none, rows_affected=none, res=none) -%}
  {%- do caller() -%}
  {%- do store_raw_result(name, message, code, rows_affected, res) if name is not none -%}
{%- endmacro %}

{# Goes through `statement`, which a project may replace. Reading rows begins no transaction. #}
{% macro _result_of(sql, stored_as, reads_rows=true) -%}
  {%- call statement(stored_as, fetch_result=reads_rows, auto_begin=not reads_rows) %}{{ sql }}{% endcall -%}
  {{ return(load_result(stored_as)) }}
{%- endmacro %}

{% macro run_query(sql) -%} {{ return(_result_of(sql, 'run_query_statement').table) }} {%- endmacro %}

{# Sends SQL in the node's transaction. #}
{% macro _change(sql) -%} {% do adapter.execute(sql, auto_begin=true) %} {%- endmacro %}

{% macro run_hooks(hooks, inside_transaction=true) -%}
  {%- for hook in hooks or [] if hook.transaction == inside_transaction -%}
    {%- set text = render(hook.sql) | trim -%}
    {%- if text %}{% call statement(auto_begin=inside_transaction) %}{{ text }}{% endcall %}{% endif -%}
  {%- endfor -%}
{%- endmacro %}
