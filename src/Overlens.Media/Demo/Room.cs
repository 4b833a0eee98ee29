using System.Numerics;
using Overlens.Imaging;
using Overlens.Threading;

namespace Overlens.Media.Demo;

/// <summary>The demo's world, with z up and the table at z = 0: a tiled wall with a window, cups and fruit.</summary>
internal sealed class Room(Workers workers)
{
    private static readonly Vector3 Sun = Vector3.Normalize(new(-0.55f, -0.1f, 0.85f));

    private static readonly Cup[] Cups =
    [
        new(new(0.16f, 0.115f), 0.04f, 0.095f, new(0.8f, 0.78f, 0.72f)),
        new(new(-0.42f, 0.24f), 0.05f, 0.15f, new(0.05f, 0.16f, 0.42f)),
    ];

    private static readonly Fruit[] Fruits =
    [
        new(new(-0.3f, 0.15f, 0.036f), new(0.9f, 0.27f, 0.02f)),
        new(new(0.37f, 0.06f, 0.033f), new(0.4f, 0.58f, 0.05f)),
        new(new(0.42f, 0.14f, 0.035f), new(0.62f, 0.04f, 0.03f)),
    ];

    private readonly TableTop _table = new(workers);

    /// <summary>Daylight with the soft shadows of the things that stand on the table.</summary>
    public static float LightOnTable(Vector2 p)
    {
        float light = 1 - 0.45f * Noise.Ease(1 - (TableTop.High.Y - p.Y) / 0.07f);
        foreach (Cup cup in Cups)
            light *= Shadow(p - cup.Center, cup.Radius, 0, cup.Height);
        foreach (Fruit fruit in Fruits)
            light *= Shadow(
                p - fruit.Center.AsVector2(), 0.9f * fruit.Center.Z, 0.6f * fruit.Center.Z, 1.3f * fruit.Center.Z);
        return light;
    }

    /// <summary>The linear light along a unit ray that is <paramref name="spread"/> radians wide.</summary>
    public Vector3 Look(Vector3 eye, Vector3 ray, float spread)
    {
        float nearest = ray.Y > 0.01f ? (TableTop.High.Y - eye.Y) / ray.Y : 50, toTable = -eye.Z / ray.Z;
        bool onTable = ray.Z < 0 && toTable < nearest;
        nearest = onTable ? toTable : nearest;
        Vector3? thing = null;
        foreach (Cup cup in Cups)
            thing = cup.Look(eye, ray, ref nearest) ?? thing;
        foreach (Fruit fruit in Fruits)
            thing = fruit.Look(eye, ray, ref nearest) ?? thing;

        Vector3 hit = eye + ray * nearest;
        return thing
            ?? (onTable
                ? _table.Look(hit.AsVector2(), nearest * spread / MathF.Sqrt(-ray.Z))
                : Wall(new(hit.X, hit.Z)));
    }

    private static float Shadow(Vector2 offset, float radius, float bottom, float top)
    {
        Vector2 perHeight = -Sun.AsVector2() / Sun.Z;
        float height = Math.Clamp(Vector2.Dot(offset, perHeight) / perHeight.LengthSquared(), bottom, top);
        float cast = Noise.Ease(0.5f + (radius - (offset - perHeight * height).Length()) / (0.006f + 0.35f * height));
        return (1 - 0.55f * cast) * (1 - 0.5f * Noise.Ease((1.35f * radius - offset.Length()) / (0.6f * radius)));
    }

    private static Vector3 Wall(Vector2 p)
    {
        Vector2 window = Vector2.Abs(p - new Vector2(-0.05f, 0.4f));
        if (window.X < 0.36f && window.Y < 0.26f)
        {
            if (window.X > 0.335f || window.Y > 0.235f || Math.Abs(window.X - 0.11f) < 0.008f)
                return new(0.72f, 0.72f, 0.7f);
            Vector3 sky = Vector3.Lerp(new(0.85f, 0.93f, 1), new(0.25f, 0.52f, 1), Noise.Ease((p.Y - 0.15f) * 4));
            float hills = Noise.Ease((0.175f + 0.05f * Noise.Smooth(9 * p.X, 3) - p.Y) * 200);
            return Vector3.Lerp(sky, new(0.22f, 0.42f, 0.16f), hills);
        }

        float row = MathF.Floor(p.Y / 0.06f), along = p.X / 0.12f + row / 2, column = MathF.Floor(along);
        float inset = Math.Min(
            (0.5f - Math.Abs(along - column - 0.5f)) * 0.12f, (0.5f - Math.Abs(p.Y / 0.06f - row - 0.5f)) * 0.06f);
        Vector3 tile = new Vector3(0.58f, 0.62f, 0.62f) * (0.9f + 0.16f * Noise.At((int)column, (int)row));
        tile = Vector3.Lerp(new(0.3f, 0.3f, 0.29f), tile, Noise.Ease(inset / 0.003f));

        // Far along the wall the joints are finer than a pixel, and would shimmer.
        return Vector3.Lerp(tile, new(0.54f, 0.57f, 0.57f), Noise.Ease((Math.Abs(p.X) - 0.8f) / 1.2f))
            * (0.6f + 0.4f * Noise.Ease(p.Y / 0.1f));
    }

    private static Vector3 Glazed(Vector3 color, Vector3 normal, Vector3 ray)
    {
        float gloss = Math.Max(0, Vector3.Dot(normal, Vector3.Normalize(Sun - ray)));
        return color * (0.36f + 0.12f * normal.Z + 0.7f * Math.Max(0, Vector3.Dot(normal, Sun)))
            + new Vector3(0.3f * MathF.Pow(gloss, 50));
    }

    private readonly record struct Cup(Vector2 Center, float Radius, float Height, Vector3 Color)
    {
        public Vector3? Look(Vector3 eye, Vector3 ray, ref float nearest)
        {
            Vector2 from = eye.AsVector2() - Center, flat = ray.AsVector2();
            float a = flat.LengthSquared(), b = Vector2.Dot(from, flat);
            float reach = b * b - a * (from.LengthSquared() - Radius * Radius);
            if (reach < 0)
                return null;
            float enter = (-b - MathF.Sqrt(reach)) / a, leave = (-b + MathF.Sqrt(reach)) / a;
            bool overRim = eye.Z + enter * ray.Z > Height;
            float distance = overRim ? (Height - eye.Z) / ray.Z : enter;
            if (distance < enter || distance > Math.Min(leave, nearest) || distance < 0)
                return null;

            nearest = distance;
            Vector2 outwards = (from + flat * distance) / Radius;
            if (!overRim)
                return Glazed(Color, new(outwards, 0), ray)
                    * (0.65f + 0.35f * Noise.Ease((eye.Z + distance * ray.Z) / 0.02f));
            if (outwards.Length() > 0.9f)
                return Glazed(Color, Vector3.UnitZ, ray);
            bool coffee = eye.Z + leave * ray.Z < Height - 0.016f;
            return coffee
                ? new(0.045f, 0.018f, 0.006f)
                : Glazed(Color, new(-(from + flat * leave) / Radius, 0), ray) * 0.8f;
        }
    }

    /// <summary>A ball that rests on the table.</summary>
    private readonly record struct Fruit(Vector3 Center, Vector3 Color)
    {
        public Vector3? Look(Vector3 eye, Vector3 ray, ref float nearest)
        {
            Vector3 from = eye - Center;
            float b = Vector3.Dot(from, ray), reach = b * b - from.LengthSquared() + Center.Z * Center.Z;
            if (reach < 0 || b > 0 || -b - MathF.Sqrt(reach) > nearest)
                return null;
            nearest = -b - MathF.Sqrt(reach);
            Vector3 normal = (from + ray * nearest) / Center.Z;
            float stalk = Noise.Ease((1 - normal.Z) * 60);
            float mottle = 0.85f + 0.25f * Noise.Smooth(9 * normal.X, 9 * normal.Z);
            return Glazed(Color * (mottle * (0.2f + 0.8f * stalk)), normal, ray);
        }
    }
}
