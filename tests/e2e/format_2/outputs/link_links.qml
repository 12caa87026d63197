<!DOCTYPE qgis>
<!-- Proposed links. Each is an obstacle to labels, so that a route's length is not taken for the link's. -->
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="RuleRenderer">
    <rules key="links">
      <rule key="0" symbol="0" filter="rank = 1" label="Best link"/>
      <rule key="1" symbol="1" filter="coalesce(rank, 0) != 1" label="Others"/>
    </rules>
    <symbols>
      <symbol name="0" type="line" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1" pass="0">
          <Option type="Map">
            <Option type="QString" name="line_color" value="0,158,115,255"/>
            <Option type="QString" name="line_width" value="2.6"/>
            <Option type="QString" name="line_width_unit" value="MM"/>
            <Option type="QString" name="capstyle" value="round"/>
            <Option type="QString" name="joinstyle" value="round"/>
          </Option>
        </layer>
      </symbol>
      <symbol name="1" type="line" alpha="1" clip_to_extent="1">
        <layer class="SimpleLine" enabled="1" pass="0">
          <Option type="Map">
            <Option type="QString" name="line_color" value="0,158,115,255"/>
            <Option type="QString" name="line_width" value="0.7"/>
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
      <text-style isExpression="1" fontSize="10" fontSizeUnit="Point" fontWeight="75" namedStyle="Bold"
                  textColor="27,42,56,255" textOpacity="1" allowHtml="0" fieldName="coalesce(name, 'New link')">
        <text-buffer bufferDraw="1" bufferSize="1.1" bufferSizeUnits="MM" bufferColor="255,255,255,255"
                     bufferOpacity="1" bufferJoinStyle="128"/>
      </text-style>
      <placement placement="0" priority="9" dist="3" distUnits="MM" geometryGeneratorEnabled="1"
                 geometryGeneratorType="PointGeometry"
                 geometryGenerator="line_interpolate_point($geometry, length($geometry) / 2)"/>
      <rendering drawLabels="1" obstacle="1" obstacleFactor="2"/>
    </settings>
  </labeling>
  <layerGeometryType>1</layerGeometryType>
</qgis>
<!-- roadspan format 2 -->
