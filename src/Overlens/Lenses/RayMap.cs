using System.Numerics;
using System.Runtime.InteropServices;
using Overlens.Geometry;
using Overlens.Simd;

namespace Overlens.Lenses;

/// <summary>
/// One direction for each pixel of a picture: what a renderer draws into. It is kept in tiles, each worked out when
/// something is first drawn on it. Threads can share one.
/// </summary>
public sealed unsafe class RayMap
{
    internal const int TileWidth = 32, TileHeight = 16;

    /// <summary>
    /// A tile is divided into blocks of this many pixels a side, numbered row by row: one bit of a word each.
    /// </summary>
    internal const int Block = 4, BlocksAcross = TileWidth / Block, BlocksPerTile = BlocksAcross * TileHeight / Block;

    /// <summary>Tiles are gathered in squares of this many a side, to pass over most of them at once.</summary>
    internal const int GroupSide = 8, TilesPerGroup = GroupSide * GroupSide;

    /// <summary>
    /// A tile holds the rays of its pixels' corners, in rows of this many floats: all x, all y, all z.
    /// </summary>
    internal const int CornerStride = 36, CornerPlane = CornerStride * (TileHeight + 1);

    private const int TileFloats = 3 * CornerPlane + 4 * BlocksPerTile;

    /// <summary>A tile's cone comes from nine of its rays, so it is widened for those between.</summary>
    private const float ProbeSlack = 1.1f;

    private readonly float* _tiles;
    private readonly long _tileBytes;
    private readonly bool[] _filled;
    private readonly PinnedBuffer<float> _tileCones, _groupCones;

    /// <summary>The rays of a camera's pixels.</summary>
    public RayMap(Lens lens)
    {
        Lens = lens;
        (TilesAcross, TilesDown) = ((Width + TileWidth - 1) / TileWidth, (Height + TileHeight - 1) / TileHeight);
        GroupsAcross = (TilesAcross + GroupSide - 1) / GroupSide;
        GroupCount = GroupsAcross * ((TilesDown + GroupSide - 1) / GroupSide);
        _filled = new bool[TilesAcross * TilesDown];

        // Native memory costs nothing until it is touched, and most tiles of a large picture never are.
        _tiles = (float*)NativeMemory.Alloc((nuint)_filled.Length, TileFloats * sizeof(float));
        GC.AddMemoryPressure(_tileBytes = (long)_filled.Length * TileFloats * sizeof(float));

        int groupPitch = (GroupCount + 15) & -16;
        (_tileCones, _groupCones) = (new(4 * TilesPerGroup * GroupCount), new(4 * groupPitch));
        Cones groups = GroupCones = new(_groupCones.Start, groupPitch);
        for (int group = 0; group < groupPitch; group++)
            groups[group] = group < GroupCount ? MeasureGroup(group) : new(0, 0, 1, Cones.Empty);
    }

    /// <summary>Frees the rays.</summary>
    ~RayMap()
    {
        NativeMemory.Free(_tiles);
        if (_tileBytes > 0)
            GC.RemoveMemoryPressure(_tileBytes);
    }

    /// <summary>The picture's width in pixels.</summary>
    public int Width => Lens.Width;

    /// <summary>The picture's height in pixels.</summary>
    public int Height => Lens.Height;

    internal Lens Lens { get; }

    internal int TilesAcross { get; }

    internal int TilesDown { get; }

    internal int GroupsAcross { get; }

    internal int GroupCount { get; }

    internal Cones GroupCones { get; }

    /// <summary>The unit direction of a pixel's centre, or NaN where it sees nothing.</summary>
    public Vec3 this[int x, int y] => Lens.Unproject(new(x, y));

    internal Cones TileCones(int group) => new(_tileCones.Start + 4 * TilesPerGroup * group, TilesPerGroup);

    /// <summary>The column and row of one of a group's tiles. It may lie beyond the picture.</summary>
    internal (int Column, int Row) TileOf(int group, int member) => (
        group % GroupsAcross * GroupSide + member % GroupSide, group / GroupsAcross * GroupSide + member / GroupSide);

    /// <summary>The rays of the corners of a tile's pixels, and the cones of its blocks.</summary>
    internal float* Tile(int tile, out Cones blocks)
    {
        float* corners = _tiles + (nint)tile * TileFloats;
        blocks = new(corners + 3 * CornerPlane, BlocksPerTile);
        if (!Volatile.Read(ref _filled[tile]))
        {
            Fill(tile % TilesAcross, tile / TilesAcross, corners, blocks);
            Volatile.Write(ref _filled[tile], true);
        }

        return corners;
    }

    private Vector4 CornerRay(int x, int y) => new(Lens.Unproject(new(x - 0.5, y - 0.5)).ToSingle(), 0);

    [MethodImpl(Kernel)]
    private void Fill(int column, int row, float* corners, Cones blocks)
    {
        for (int y = 0; y <= TileHeight; y++)
        {
            for (int x = 0; x <= TileWidth; x++)
            {
                Vector4 ray = CornerRay(column * TileWidth + x, row * TileHeight + y);
                float* corner = corners + y * CornerStride + x;
                (corner[0], corner[CornerPlane], corner[2 * CornerPlane]) = (ray.X, ray.Y, ray.Z);
            }
        }

        Span<Vector4> rays = stackalloc Vector4[(Block + 1) * (Block + 1)];
        for (int block = 0; block < BlocksPerTile; block++)
        {
            float* first = corners + block / BlocksAcross * Block * CornerStride + block % BlocksAcross * Block;
            for (int i = 0; i < rays.Length; i++)
            {
                float* corner = first + i / (Block + 1) * CornerStride + i % (Block + 1);
                rays[i] = new(corner[0], corner[CornerPlane], corner[2 * CornerPlane], 0);
            }

            blocks[block] = Cones.Around(rays);
        }
    }

    private Vector4 MeasureGroup(int group)
    {
        Cones tiles = TileCones(group);
        Span<Vector4> members = stackalloc Vector4[TilesPerGroup];
        for (int member = 0; member < TilesPerGroup; member++)
        {
            (int column, int row) = TileOf(group, member);
            tiles[member] = members[member] = column < TilesAcross && row < TilesDown
                ? MeasureTile(column, row)
                : new(0, 0, 1, Cones.Empty);
        }

        return Cones.Around(members);
    }

    private Vector4 MeasureTile(int column, int row)
    {
        Span<Vector4> parts = stackalloc Vector4[BlocksPerTile];
        int missing = 0;
        for (int i = 0; i < 9; i++)
        {
            parts[i] = CornerRay(column * TileWidth + i % 3 * TileWidth / 2, row * TileHeight + i / 3 * TileHeight / 2);
            missing += float.IsNaN(parts[i].X) ? 1 : 0;
        }

        if (missing is 0 or 9)
            return Cones.Around(parts[..9]) * new Vector4(1, 1, 1, ProbeSlack);

        // The rim of the lens's field runs through this tile, and rays turn fast there: take them all.
        Tile(row * TilesAcross + column, out Cones blocks);
        for (int block = 0; block < BlocksPerTile; block++)
            parts[block] = blocks[block];
        return Cones.Around(parts);
    }
}
