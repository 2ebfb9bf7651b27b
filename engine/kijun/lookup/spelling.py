"""One spelling for what Japanese writes in several: old character forms, widths, kana and numerals."""

from __future__ import annotations

import re
import unicodedata

# Each pair is an old or variant form, then today's.
_PAIRS = """
亞亜 惡悪 壓圧 圍囲 爲為 醫医 壹壱 隱隠 榮栄 營営 衞衛 驛駅 圓円 緣縁 鹽塩 奧奥 應応 橫横 歐欧 溫温 穩穏 假仮 價価 畫画
會会 壞壊 懷懐 繪絵 擴拡 殼殻 覺覚 學学 樂楽 卷巻 陷陥 寬寛 關関 觀観 罐缶 氣気 歸帰 龜亀 僞偽 舊旧 據拠 擧挙 虛虚 峽峡
挾挟 狹狭 區区 驅駆 徑径 經経 繼継 莖茎 輕軽 溪渓 擊撃 缺欠 儉倹 劍剣 圈圏 檢検 權権 縣県 險険 顯顕 驗験 嚴厳 效効 廣広
恆恒 鑛鉱 礦鉱 號号 國国 黑黒 濟済 碎砕 劑剤 雜雑 參参 棧桟 慘惨 殘残 絲糸 齒歯 兒児 辭辞 濕湿 實実 舍舎 寫写 釋釈 壽寿
收収 從従 澁渋 縱縦 處処 敍叙 將将 燒焼 稱称 證証 獎奨 條条 狀状 乘乗 淨浄 剩剰 疊畳 壤壌 讓譲 觸触 囑嘱 眞真 愼慎 盡尽
圖図 粹粋 隨随 髓髄 數数 樞枢 瀨瀬 聲声 靜静 齊斉 攝摂 專専 淺浅 戰戦 踐践 錢銭 潛潜 纖繊 雙双 壯壮 爭争 搜捜 插挿 巢巣
裝装 總総 騷騒 增増 藏蔵 臟臓 屬属 續続 墮堕 體体 對対 帶帯 滯滞 臺台 瀧滝 擇択 澤沢 擔担 單単 膽胆 團団 彈弾 斷断 遲遅
晝昼 蟲虫 鑄鋳 廳庁 徵徴 聽聴 遞逓 鐵鉄 轉転 點点 傳伝 黨党 當当 燈灯 德徳 獨独 讀読 屆届 繩縄 貳弐 腦脳 廢廃 拜拝 賣売
發発 髮髪 拔抜 蠻蛮 祕秘 濱浜 甁瓶 拂払 佛仏 倂併 竝並 變変 邊辺 辨弁 瓣弁 舖舗 鋪舗 步歩 寶宝 豐豊 沒没 飜翻 每毎 萬万
滿満 默黙 譯訳 藥薬 與与 豫予 餘余 譽誉 搖揺 樣様 來来 賴頼 亂乱 覽覧 龍竜 兩両 綠緑 壘塁 勵励 禮礼 靈霊 齡齢 曆暦 歷歴
鍊錬 爐炉 勞労 樓楼 錄録 灣湾 彎湾 說説 銳鋭 脫脱 內内 絕絶 塡填 剝剥 頰頬 攪撹 屢屡 礙碍 涉渉 揭掲 靭靱 熔溶 鎔溶 附付
坐座 挫座 鏽錆 銹錆 輛両 ヂジ ヅズ ぢじ づず ヰイ ヱエ ゐい ゑえ ヴブ
ァア ィイ ゥウ ェエ ォオ ッツ ャヤ ュユ ョヨ ぁあ ぃい ぅう ぇえ ぉお っつ ゃや ゅゆ ょよ
"""
MODERN_FORMS = {pair[0]: pair[1] for pair in _PAIRS.split()}

_TO_MODERN = str.maketrans(MODERN_FORMS)
_TO_HIRAGANA = {code: code - 0x60 for code in range(ord("ァ"), ord("ヶ") + 1)}
_DIGITS = "〇一二三四五六七八九"
_POWERS = {"十": 10, "百": 100, "千": 1000}
_NUMERAL = re.compile(f"[{_DIGITS}{''.join(_POWERS)}]{{1,12}}")


def modern(text: str) -> str:
    """In today's character forms, one width and lower case. Katakana stays katakana."""
    return unicodedata.normalize("NFKC", text).lower().translate(_TO_MODERN)


def hiragana(text: str) -> str:
    """Character for character, so that places in the text stay where they were."""
    return text.translate(_TO_HIRAGANA)


def with_digits(text: str) -> str:
    """第七十三條 and 第七三條 become 第73條."""
    return _NUMERAL.sub(lambda numeral: str(_value(numeral[0])), text)


def _value(numeral: str) -> int:
    total = pending = 0
    for char in numeral:
        if char in _POWERS:
            total, pending = total + (pending or 1) * _POWERS[char], 0
        else:
            pending = pending * 10 + _DIGITS.index(char)
    return total + pending
