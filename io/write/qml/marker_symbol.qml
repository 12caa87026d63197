      <symbol name="{{name}}" type="marker" alpha="1" clip_to_extent="1">
        <layer class="SimpleMarker" enabled="1" pass="{{pass}}">
          <Option type="Map">
            <Option type="QString" name="name" value="{{shape}}"/>
            <Option type="QString" name="color" value="{{fill}}"/>
            <Option type="QString" name="size" value="{{size}}"/>
            <Option type="QString" name="size_unit" value="MM"/>
            <Option type="QString" name="outline_color" value="{{outline}}"/>
            <Option type="QString" name="outline_width" value="{{width}}"/>
            <Option type="QString" name="outline_width_unit" value="MM"/>
          </Option>
        </layer>
      </symbol>
