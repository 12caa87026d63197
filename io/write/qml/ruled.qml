<!DOCTYPE qgis>
<!-- Lines or points, with a rule for each look. -->
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="RuleRenderer">
    <rules key="rules">
{{rules}}    </rules>
    <symbols>
{{symbols}}    </symbols>
  </renderer-v2>
  <layerGeometryType>{{geometry}}</layerGeometryType>
</qgis>
