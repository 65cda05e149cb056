<?xml version="1.0" encoding="utf-8"?>
<TileSet Version="2" Name="Heraldry">
  <Paths>
    <SourceTextures>.</SourceTextures>
    <VirtualTextures>Built</VirtualTextures>
  </Paths>
  <Layers>
    <Layer Name="Albedo" Type="R8G8B8A8_SRGB" />
    <Layer Name="Normal" Type="X8Y8Z8W8" />
    <Layer Name="Physical" Type="X8Y8Z8W8" />
  </Layers>
  <Textures>
    <Texture Name="5b1e7c0d9a3f4e62b8d41c7a90f3e215">
      <Layer Name="Albedo" Source="5b1e7c0d9a3f4e62b8d41c7a90f3e215_0.dds" />
      <Layer Name="Normal" Source="5b1e7c0d9a3f4e62b8d41c7a90f3e215_1.dds" />
      <Layer Name="Physical" Source="5b1e7c0d9a3f4e62b8d41c7a90f3e215_2.dds" />
    </Texture>
    <Texture Name="c47a02e6f18d4b3c95e07d2b6a1f8c34">
      <Layer Name="Albedo" Source="c47a02e6f18d4b3c95e07d2b6a1f8c34_0.dds" />
    </Texture>
  </Textures>
  <TileSetConfig>
    <Compression>Best</Compression>
  </TileSetConfig>
</TileSet>
