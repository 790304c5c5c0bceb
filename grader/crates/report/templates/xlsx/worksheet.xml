<?xml version="1.0" encoding="UTF-8" standalone="yes"?>
<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main">
  <dimension ref="A1:{{ last_cell }}"/>
  <sheetViews>
    <sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView>
  </sheetViews>
  <cols>
    {%- for width in widths %}
    <col min="{{ loop.index }}" max="{{ loop.index }}" width="{{ width }}" customWidth="1"/>
    {%- endfor %}
  </cols>
  <sheetData>
    {%- for cells in rows %}
    <row r="{{ loop.index }}">
      {%- for cell in cells -%}
      <c r="{{ cell.place }}" s="{{ cell.style() }}"{% if cell.is_text() %} t="s"{% endif %}><v>{{ cell.value }}</v></c>
      {%- endfor -%}
    </row>
    {%- endfor %}
  </sheetData>
</worksheet>
