<!DOCTYPE qgis>
<!-- Lines, labelled at their middles. Each is an obstacle to labels, so that a route's length is not taken for its own. -->
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="1">
  <renderer-v2 type="RuleRenderer">
    <rules key="links">
{{rules}}    </rules>
    <symbols>
{{symbols}}    </symbols>
  </renderer-v2>
  <labeling type="simple">
    <settings>
      <text-style isExpression="1" fontSize="10" fontSizeUnit="Point" fontWeight="75" namedStyle="Bold"
                  textColor="{{ink}}" textOpacity="1" allowHtml="0" fieldName="{{label}}">
        <text-buffer bufferDraw="1" bufferSize="1.1" bufferSizeUnits="MM" bufferColor="{{paper}}"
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
