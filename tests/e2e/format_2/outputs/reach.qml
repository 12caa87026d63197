<!DOCTYPE qgis>
<!-- A bold, cased line, labelled with its length or time. -->
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="singleSymbol" symbollevels="1">
    <symbols>
      <symbol name="0" type="line" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1" pass="0">
          <Option type="Map">
            <Option type="QString" name="line_color" value="255,255,255,255"/>
            <Option type="QString" name="line_width" value="2.1"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
        <layer class="SimpleLine" enabled="1" pass="1">
          <Option type="Map">
            <Option type="QString" name="line_color" value="213,94,0,255"/>
            <Option type="QString" name="line_width" value="1.2"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
      </symbol>
    </symbols>
  </renderer-v2>
  <labeling type="simple">
    <settings>
      <text-style isExpression="1" fontSize="11" fontSizeUnit="Point" fontWeight="75" namedStyle="Bold"
                  textColor="27,42,56,255" textOpacity="1" allowHtml="0"
                  fieldName="CASE
                    WHEN unit = 'm' AND reach &gt;= 1000 THEN format_number(reach / 1000, 2) || ' km'
                    WHEN unit = 'm' THEN format_number(reach, 1) || ' m'
                    WHEN unit = 's' AND reach &gt;= 3599.5
                      THEN floor(round(reach / 60) / 60) || ' h ' || lpad(round(reach / 60) % 60, 2, '0') || ' min'
                    WHEN unit = 's' AND reach &gt;= 59.5
                      THEN floor(round(reach) / 60) || ' min ' || lpad(round(reach) % 60, 2, '0') || ' s'
                    WHEN unit = 's' THEN format_number(reach, 1) || ' s'
                    ELSE format_number(reach, if(reach &lt; 1, 6, 2)) || if(unit = 'cost', '', ' units')
                  END">
        <text-buffer bufferDraw="1" bufferSize="1.1" bufferSizeUnits="MM" bufferColor="255,255,255,255"
                     bufferOpacity="1" bufferJoinStyle="128"/>
      </text-style>
      <placement placement="4" priority="8" lineAnchorPercent="0.5" lineAnchorType="0"/>
      <rendering drawLabels="1" obstacle="0" minFeatureSize="10"/>
    </settings>
  </labeling>
  <layerGeometryType>1</layerGeometryType>
</qgis>
<!-- roadspan format 2 -->
