<!DOCTYPE qgis>
<!-- Roads in bands of cost, from light to dark. -->
<qgis version="3.22.0" styleCategories="Symbology|Labeling" labelsEnabled="0">
  <renderer-v2 type="graduatedSymbol" graduatedMethod="GraduatedColor" attr="{{value}}">
    <ranges>
{{ranges}}    </ranges>
    <symbols>
{{symbols}}    </symbols>
  </renderer-v2>
  <layerGeometryType>1</layerGeometryType>
</qgis>
