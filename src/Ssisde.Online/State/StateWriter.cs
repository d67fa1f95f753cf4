using System.Buffers;
using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.InteropServices;
using System.Text;

namespace Ssisde.Online.State;

/// <summary>Saves state in the form that <see cref="FieldKind"/> describes. It can be reused, by one thread.</summary>
internal sealed class StateWriter(ArrayBufferWriter<byte> output) : StateArchive
{
    private const int LongestVarint = 10;

    // Room for a pipeline's hundreds of names from the start, since growing step by step leaves garbage at every snapshot.
    private const int UsualNames = 290;

    private readonly Dictionary<string, int> _names = new(UsualNames);

    public override bool IsLoading => false;

    public static byte[] Save(IPersistent root)
    {
        var bytes = new ArrayBufferWriter<byte>();
        new StateWriter(bytes).Write(root);
        return bytes.WrittenSpan.ToArray();
    }

    /// <summary>Writes one record that <see cref="StateParser"/> can read by itself.</summary>
    public void Write(IPersistent root)
    {
        _names.Clear();
        Enter(null, root.Version);
        root.Persist(this);
        Leave();
    }

    public override bool Has(string name) => true;

    public override double Value(string name, double value)
    {
        Field(FieldKind.Real, name);
        BinaryPrimitives.WriteDoubleLittleEndian(output.GetSpan(sizeof(double)), value);
        output.Advance(sizeof(double));
        return value;
    }

    public override long Value(string name, long value)
    {
        Field(FieldKind.Integer, name);
        Zigzag(value);
        return value;
    }

    public override string Text(string name, string text)
    {
        Field(FieldKind.Text, name);
        Utf8(text);
        return text;
    }

    protected override T[]? Numbers<T>(string name, ReadOnlySpan<T> values)
    {
        var kind = KindOfList<T>();
        Field(kind, name);
        Varint((ulong)values.Length);
        if (kind != FieldKind.Integers)
        {
            output.Write(MemoryMarshal.AsBytes(values));
            return null;
        }

        foreach (var value in values)
        {
            Zigzag(long.CreateChecked(value));
        }

        return null;
    }

    protected override bool Enter(string? name, int version)
    {
        if (name is not null)
        {
            Field(FieldKind.Record, name);
        }

        Varint((ulong)version);
        return true;
    }

    protected override void Leave() => Varint((ulong)FieldKind.End);

    protected override int? EnterList(string name, int count)
    {
        Field(FieldKind.Records, name);
        Varint((ulong)count);
        return count;
    }

    protected override void LeaveList()
    {
    }

    private static FieldKind KindOfList<T>()
        where T : unmanaged, INumber<T> => default(T) switch
        {
            double => FieldKind.Reals,
            float => FieldKind.Singles,
            byte => FieldKind.Bytes,
            short or ushort or int or uint or long => FieldKind.Integers,
            _ => throw new NotSupportedException($"A list of {typeof(T).Name} has no stored form."),
        };

    private void Field(FieldKind kind, string name)
    {
        Varint((ulong)kind);
        if (_names.TryGetValue(name, out var number))
        {
            Varint((ulong)number);
            return;
        }

        Varint((ulong)_names.Count);
        Utf8(name);
        _names.Add(name, _names.Count);
    }

    private void Utf8(string text)
    {
        Varint((ulong)Encoding.UTF8.GetByteCount(text));
        Encoding.UTF8.GetBytes(text, output);
    }

    private void Zigzag(long value) => Varint((ulong)((value << 1) ^ (value >> 63)));

    private void Varint(ulong value)
    {
        var bytes = output.GetSpan(LongestVarint);
        var length = 0;
        for (; value > 0x7F; value >>= 7)
        {
            bytes[length++] = (byte)(value | 0x80);
        }

        bytes[length++] = (byte)value;
        output.Advance(length);
    }
}
